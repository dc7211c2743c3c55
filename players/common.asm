; What every player of music needs. This file makes no bytes.

VOLUME_FROM_ENVELOPE equ 16

; HL = the word at HL. Changes A.
    macro FOLLOW_POINTER
    ld a,(hl)
    inc hl
    ld h,(hl)
    ld l,a
    endm

; Stores the sound of channel 0, 1 or 2 for psg.asm. They must come in that order.
; A = the volume, DE = the tone period, B = its share of R7, as channel C's bits.
    macro STORE_SOUND index
    ld (psg_volumes+{index}),a
    ld (psg_tone_periods+2*{index}),de
    if {index} == 0
    ld a,b
    else
    ld a,(psg_mixer)
    rrca
    or b
    endif
    ifdef MACHINE_MSX
    if {index} == 2
    or PSG_PORT_DIRECTIONS
    endif
    endif
    ld (psg_mixer),a
    endm
