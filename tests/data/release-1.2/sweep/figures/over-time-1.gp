# Run "gnuplot over-time-1.gp" in this folder to draw the figure again.
set encoding utf8
data = 'over-time-1.dat'
set terminal svg size 560,347 noenhanced font 'sans-serif,13' background 'white'
set output 'over-time-1.svg'
set title ""
set xlabel "simulated time (s)"
set ylabel "goals per second"
set grid ytics linecolor rgb '#dddddd' dashtype solid
set key below Left reverse height 1
set border 3
set tics nomirror
set autoscale xfix
set offsets graph 0.03, graph 0.03, graph 0.04, 0
set yrange [0:*]
plot data index 0 using 1:2 with lines linewidth 2 linecolor rgb '#0072B2' title "mass", \
     data index 1 using 1:2 with lines linewidth 2 linecolor rgb '#D55E00' title "external command=[\042/bin/false\042,\042--licence=K3Y-0000\042]"
set terminal pdfcairo size 5,3.10 noenhanced font 'sans,12'
set output 'over-time-1.pdf'
replot
