# Run "gnuplot waiting-1-1.gp" in this folder to draw the figure again.
set encoding utf8
data = 'waiting-1-1.dat'
set terminal svg size 560,396 noenhanced font 'sans-serif,13' background 'white'
set output 'waiting-1-1.svg'
set title "mass"
set size ratio -1
unset key
unset xtics
unset ytics
set xrange [-0.5:14.5]
set yrange [10.5:-0.5]
set cbrange [0:20]
set cblabel 'seconds of waiting'
set cbtics 20/2
set format cb '%.0f'
set palette defined (0 '#fff3c4', 0.3 '#fd8d3c', 1 '#800026')
set style fill solid noborder
plot data index 0 using 2:1:($2-0.5):($3+0.5):($1-0.5):($1+0.5) with boxxyerror linecolor rgb '#555b66', \
     data index 3 using 1:2:(0.5):(0.5):3 with boxxyerror linecolor palette, \
     data index 1 using 2:1:($2-0.5):($3+0.5):($1-0.5):($1+0.5) with boxxyerror fillstyle empty border linewidth 0.5 linecolor rgb '#8a93a0', \
     data index 4 using 1:2:(0.25):(0.25) with boxxyerror linecolor rgb '#b89b68', \
     data index 5 with vectors head filled size first 0.35,30 fixed linewidth 0.4 linecolor rgb '#8a93a0', \
     data index 2 using 2:1:($2-0.5):($3+0.5):($1-0.5):($1+0.5) with boxxyerror fillstyle empty border linewidth 2 linecolor rgb '#0072B2'
set terminal pdfcairo size 5,3.53 noenhanced font 'sans,12'
set output 'waiting-1-1.pdf'
replot
