; 5,278 Hz on a PAL machine, so one vector of 16 samples is a cycle of the E above middle C.
PLAY_RATE = 11
AUDF1_VAL = PLAY_RATE
AUDCTL_VAL = 0
IRQ_MASK = 1
MIN_VECTOR = 16
