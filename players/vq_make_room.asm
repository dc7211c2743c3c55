; The first INIT of an executable that loads where BASIC or the OS's screen may be.

RTCLOK          = $14           ; its lowest byte
SDMCTL          = $022F
BASICF          = $03F8         ; unless it is 0, RESET leaves BASIC off
PORTB           = $D301

BASIC_OFF       = $02

        org $0600
make_room
        lda PORTB
        ora #BASIC_OFF
        sta PORTB
        sta BASICF
        lda #0
        sta SDMCTL
        lda RTCLOK              ; the next VBI turns the display off
@       cmp RTCLOK
        beq @-
        rts

        ini make_room
