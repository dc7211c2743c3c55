VQ_HI
        :256 dta >[VQ_BLOB+[#%48]*MIN_VECTOR]
