; How the AKY player reaches the chip that psg_chip names. Include ports.asm first. This file makes
; no bytes.
;
; The chip stays open for a whole frame, since tone periods go to it straight from the song. C, D and E
; are taken for that long, and they also gather R7. B is free between two registers.
;
;   OPEN_CHIP       Starts a frame with every tone on and every noise off.
;   MUTE_TONE       Turns the tone of the channel `index` off. Keeps A and the flags.
;   ADD_NOISE       Turns its noise on. Keeps A and the flags.
;   LOAD_MIXER      A = R7.
;   SEND_FROM_SONG  Writes (HL) to register A, and increments HL. Keeps A.
;   START_VALUES    Follows the last SEND_FROM_SONG. Takes HL for SEND_VALUE, with L = the register
;                   that its argument names.
;   SEND_VALUE      Writes A to register L.
;   SEND_LAST_VALUE The same, and closes the chip.
;   CLOSE_CHIP      Closes it after SEND_VALUE.

; A set bit of R7 mutes.
MIX_TONES           equ %111000
MIX_NOTHING         equ %111111

    macro MUTE_TONE
    set index,e
    endm

; The chip that has sound effects is not opened while its song is read: see aky_sound_effects.asm.
    ifdef WITH_SOUND_EFFECTS
EFFECTS_CHIP        equ 0
    else
EFFECTS_CHIP        equ -1
    endif

; The chip that is kept open behind the CPC's 8255, if any is.
PPI_CHIP = -1
    ifdef MACHINE_CPC
    if INTERNAL_CHIP != EFFECTS_CHIP
PPI_CHIP = INTERNAL_CHIP
    endif
CHIP_ADDRESS_HIGH   equ PLAYCITY_ADDRESS
CHIP_DATA_HIGH      equ PLAYCITY_ADDRESS - 1
    else
    ifndef MACHINE_MSX
CHIP_ADDRESS_HIGH   equ hi(PSG_ADDRESS_PORT)
CHIP_DATA_HIGH      equ hi(PSG_DATA_PORT)
    endif
    endif

; Behind the 8255 the chip is left latching between registers, as in a burst of ports.asm. D holds
; PSG_LATCH and E holds PSG_WRITE. Their low four bits only choose a row of the keyboard, so bits 1 to 3
; of D can hold the noises and bits 0 to 2 of E the tones. For any other chip, E is R7.
    macro OPEN_CHIP
    if psg_chip == PPI_CHIP
    ld bc,PPI_FUNCTION*256 + PPI_FUNCTION
    ld de,(PSG_LATCH + (MIX_TONES >> 2))*256 + PSG_WRITE
    out (c),d
    elseif psg_chip == EFFECTS_CHIP
    ld e,MIX_TONES | PSG_PORT_DIRECTIONS
    else
    PSG_OPEN (void)
    ld e,MIX_TONES | PSG_PORT_DIRECTIONS
    ifdef MACHINE_CPC
    ld d,b
    endif
    endif
    endm

    macro ADD_NOISE
    if psg_chip == PPI_CHIP
    res index+1,d
    else
    res index+3,e
    endif
    endm

    macro LOAD_MIXER
    if psg_chip == PPI_CHIP
    ld a,d
    add a,a
    add a,a
    add a,e
    sub PSG_WRITE
    else
    ld a,e
    endif
    endm

    macro SEND_FROM_SONG
    if psg_chip == PPI_CHIP
    ld b,PPI_DATA
    out (c),a
    ld b,c
    out (c),a                       ; A register's number serves as PSG_INACTIVE.
    dec b                           ; OUTI decrements B again before it writes.
    outi
    ld b,c
    out (c),e
    out (c),d
    else
    ifdef MACHINE_MSX
    out (PSG_ADDRESS_PORT + psg_chip*TO_SECOND_PSG),a
    else
    ld b,d
    out (c),a
    ifndef MACHINE_CPC
    ld b,CHIP_DATA_HIGH + 1
    endif
    endif
    outi
    endif
    endm

    macro START_VALUES register
    if psg_chip == PPI_CHIP
    ld hl,PPI_DATA*256 + {register}
    else
    ifdef MACHINE_MSX
    ld l,{register}
    dec c                           ; To the address port.
    else
    ld hl,CHIP_DATA_HIGH*256 + {register}
    endif
    endif
    endm

; `next_function` is the Z80 register that holds what the 8255 is to ask of the chip afterwards.
    macro WRITE_VALUE next_function
    if psg_chip == PPI_CHIP
    ld b,h
    out (c),l
    ld b,c
    out (c),l
    ld b,h
    out (c),a
    ld b,c
    out (c),e
    out (c),{next_function}
    else
    ifdef MACHINE_MSX
    out (c),l
    out (PSG_DATA_PORT + psg_chip*TO_SECOND_PSG),a
    else
    ld b,d
    out (c),l
    ld b,h
    out (c),a
    endif
    endif
    endm

    macro SEND_VALUE
    WRITE_VALUE d
    endm

    macro SEND_LAST_VALUE
    WRITE_VALUE l
    endm

    macro CLOSE_CHIP
    if psg_chip == PPI_CHIP
    out (c),l
    endif
    endm
