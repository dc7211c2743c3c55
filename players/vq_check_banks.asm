; An INIT that stops with a message unless the machine has every bank that a song loads into.
;
; Define BANKS, and follow this with each bank's value for PORTB.

SAVMSC          = $58           ; points to the OS's screen
PORTB           = $D301

MAIN_BANK       = $FF
WINDOW          = $4000

        org $0600
; Each bank is marked with its number. One that is missing shares its mark with another.
check_banks
        ldx #BANKS
@       jsr select
        stx WINDOW
        dex
        bpl @-
        ldx #BANKS
@       jsr select
        cpx WINDOW
        bne too_few
        dex
        bpl @-
        rts

too_few ldx #0
        jsr select
        ldy #message_end-message-1
@       lda message,y
        sta (SAVMSC),y
        dey
        bpl @-
        jmp *

select  lda port_values,x
        sta PORTB
        rts

message dta d"  THIS SONG NEEDS MORE EXTENDED MEMORY  "
message_end

port_values
        .byte MAIN_BANK
