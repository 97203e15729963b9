# Run "gnuplot against-cpu-1.gp" in this folder to draw the figure again.
set encoding utf8
data = 'against-cpu-1.dat'
set terminal svg size 560,347 noenhanced font 'sans-serif,13' background 'white'
set output 'against-cpu-1.svg'
set title ""
set xlabel "CPU time of a run (s)"
set ylabel "goals/s"
set grid ytics linecolor rgb '#dddddd' dashtype solid
set key below Left reverse height 1
set border 3
set tics nomirror
set autoscale xfix
set offsets graph 0.03, graph 0.03, graph 0.04, 0
set yrange [0:*]
set logscale x
unset offsets
set xrange [1e-3:1e-1]
plot data index 0 using 1:2:3 with yerrorlines linewidth 2 linecolor rgb '#0072B2' pointsize 0.6 pointtype 7 title "mass", \
     data index 1 using 1:2:3 with yerrorlines linewidth 2 linecolor rgb '#D55E00' pointsize 0.6 pointtype 5 title "external command=[\042/bin/false\042,\042--licence=K3Y-0000\042]"
set terminal pdfcairo size 5,3.10 noenhanced font 'sans,12'
set output 'against-cpu-1.pdf'
replot
