; Loads the banks of a POKEY VQ Tracker export. Use load_bank for each, then select_bank $FF.

; :1 is a value for PORTB, which holds while the segments after it are loaded.
.macro select_bank
        org $0600
select  lda #:1
        sta $D301
        rts
        ini select
.endm

; :1 is the bank's number, and :2 its value for PORTB with the OS ROM on.
.macro load_bank
        select_bank :2
        org $4000
        icl 'BANK_DATA_:1.asm'
.endm
