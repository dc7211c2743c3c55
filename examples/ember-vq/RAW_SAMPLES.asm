; A square wave that slows down, and noise, each fading over its two pages.
        .align $100
KICK    :512 dta $10+[[#*[1200-#]/14000]&1]*[15-#/32]
SNARE   :512 dta $10+[[[[#*#*73]%8191]*#/19]%16]*[511-#]/600
SNARE_END
