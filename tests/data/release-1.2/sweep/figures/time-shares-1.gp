# Run "gnuplot time-shares-1.gp" in this folder to draw the figure again.
set encoding utf8
data = 'time-shares-1.dat'
set terminal svg size 560,347 noenhanced font 'sans-serif,13' background 'white'
set output 'time-shares-1.svg'
set title ""
set xlabel "share of the robots' time (%)"
set xrange [0:100]
set yrange [1.6:-0.6]
set ytics ("mass" 0, "external command=[\042/bin/false\042,\042--licence=K3Y-0000\042]" 1) scale 0
set xtics nomirror
set border 1
set style fill solid noborder
set key below Left reverse height 1
plot data index 0 using 2:1:2:3:($1-0.3):($1+0.3) with boxxyerror linecolor rgb '#0072B2' title "driving", \
     data index 1 using 2:1:2:3:($1-0.3):($1+0.3) with boxxyerror linecolor rgb '#56B4E9' title "turning", \
     data index 2 using 2:1:2:3:($1-0.3):($1+0.3) with boxxyerror linecolor rgb '#D55E00' title "waiting", \
     data index 3 using 2:1:2:3:($1-0.3):($1+0.3) with boxxyerror linecolor rgb '#009E73' title "at goals", \
     data index 4 using 2:1:2:3:($1-0.3):($1+0.3) with boxxyerror linecolor rgb '#CC79A7' title "halted", \
     data index 5 using 2:1:2:3:($1-0.3):($1+0.3) with boxxyerror linecolor rgb '#E69F00' title "charging"
set terminal pdfcairo size 5,3.10 noenhanced font 'sans,12'
set output 'time-shares-1.pdf'
replot
