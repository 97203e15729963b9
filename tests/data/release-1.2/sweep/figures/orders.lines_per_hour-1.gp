# Run "gnuplot orders.lines_per_hour-1.gp" in this folder to draw the figure again.
set encoding utf8
data = 'orders.lines_per_hour-1.dat'
set terminal svg size 560,697 noenhanced font 'sans-serif,13' background 'white'
set output 'orders.lines_per_hour-1.svg'
set title ""
set xlabel ""
set ylabel "lines/h"
set grid ytics linecolor rgb '#dddddd' dashtype solid
set key below Left reverse height 1
set border 3
set tics nomirror
set autoscale xfix
set offsets graph 0.03, graph 0.03, graph 0.04, 0
set yrange [0:*]
set xrange [-0.5:1.5]
set xtics rotate by 90 right ("mass" 0, "external command=[\042/bin/false\042,\042--licence=K3Y-0000\042]" 1)
plot data index 0 using 1:2:3 with yerrorbars linewidth 2 linecolor rgb '#0072B2' pointsize 0.6 pointtype 7 title "", \
     data index 1 using 1:2:3 with yerrorbars linewidth 2 linecolor rgb '#D55E00' pointsize 0.6 pointtype 5 title ""
set terminal pdfcairo size 5,6.22 noenhanced font 'sans,12'
set output 'orders.lines_per_hour-1.pdf'
replot
