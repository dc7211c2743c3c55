; Each instrument is a wave that dies away, a cycle at a time.
VQ_INDICES
BASS    :48 dta TRIANGLE+15-#/3
PLUCK   :96 dta SAW+11-#/8
FLUTE   :8 dta PULSE+2+#
        :240 dta PULSE+9-#/24
FLUTE_END
