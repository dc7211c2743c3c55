; The codebook. A vector is one cycle of a wave, and each wave comes in 16 heights.
TRIANGLE = 0
SAW = 16
PULSE = 32

VQ_BLOB
        :256 dta $10+[[[#&15]^[[#>>3&1]*15]]*[#>>4]+3]/7
        :256 dta $10+[[#&15]*[#>>4]+7]/15
        :256 dta $10+[[#&15]<5]*[#>>4]
