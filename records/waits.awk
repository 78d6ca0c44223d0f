# Turns an instance in standard text, and a file of waits, into a schedule as CSV. The waits have a
# line for each job: how long each of its operations starts after the end of the one before.
BEGIN { print "Job,Step,Machine,Start,End" }
NR == FNR { if (NF > 2) route[++jobs] = $0; next }
{
	split(route[FNR], step)
	for (k = 1; k <= NF; k++) {
		start = (k == 1 ? 0 : end) + $k
		end = start + step[2 * k]
		print "J" FNR "," k ",M" step[2 * k - 1] "," start "," end
	}
}
