; The two lines that the tracker's player shows.
        dta d"                 EMBER                  "
        dta d"               RASTERTIME               "
