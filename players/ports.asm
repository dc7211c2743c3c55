; The sound chips (PSGs) of each machine, and their ports. This file makes no bytes.
;
; Define one of MACHINE_CPC, MACHINE_SPECTRUM, MACHINE_PENTAGON and MACHINE_MSX. PSG_COUNT may be
; 2 or 3:
;
;   psg_chip    CPC with PlayCity   Spectrum or Pentagon with TurboSound    MSX
;   0           its left chip       selected by #ff                         its own, at #a0
;   1           the CPC's own       by #fe                                  a second PSG, at #10
;   2           its right chip      by #fd, as on a ZX Spectrum Next
;
; The macros are for the chip that the variable psg_chip names where they are expanded:
;
;   PSG_SET_CLOCK   For init. Gives PlayCity the time constant PLAYCITY_DIVIDER or, if that is not
;                   defined, its full 2 MHz. Changes BC and DE.
;   PSG_OPEN        Selects the chip, and loads BC and DE for PSG_SEND.
;   PSG_SEND        Writes (HL) to register A, and increments both.
;   PSG_OPEN_BURST  As PSG_OPEN, for several registers in a row. On a CPC each is then 6 NOPs cheaper.
;   PSG_SEND_BURST  As PSG_SEND. A must be below 16, and C, D and E as PSG_OPEN_BURST left them.
;   PSG_CLOSE_BURST Must follow the last PSG_SEND_BURST. It needs the same of A, and B as that left it.
;   PSG_SPARE_DRUM  For a player, just before it sends R7 to R10 from its argument's address on.
;                   Changes A. It is empty unless DRUM_CHANNEL is defined: see drums.asm.

    ifndef PSG_COUNT
PSG_COUNT           equ 1
    endif
psg_chip = 0

; Bits 7 and 6 of R7 set the directions of the PSG's I/O ports. The CPC reads its keyboard through
; port A. The MSX needs A as an input and B as an output, and some models are harmed otherwise.
    ifdef MACHINE_MSX
PSG_CLOCK_HZ        equ 1789773
PSG_PORT_DIRECTIONS equ %10000000
    else
PSG_PORT_DIRECTIONS equ %00000000
    endif
    ifdef MACHINE_CPC
PSG_CLOCK_HZ        equ 1000000
    endif
    ifdef MACHINE_SPECTRUM
PSG_CLOCK_HZ        equ 1773400
    endif
    ifdef MACHINE_PENTAGON
PSG_CLOCK_HZ        equ 1750000
    endif

    ifdef DRUM_CHANNEL
DRUM_CHIP           equ floor(DRUM_CHANNEL / 3)
DRUM_REGISTER       equ 8 + DRUM_CHANNEL % 3
; With its tone and noise off, a channel's output is its volume.
DRUM_MIXER_BITS     equ %1001 << (DRUM_CHANNEL % 3)
    else
DRUM_CHIP           equ -1
    endif
NO_DRUM             equ #ff

; While a drum sounds its channel keeps its level, since the player's own would click on every frame.
    macro PSG_SPARE_DRUM mixer
    if psg_chip == DRUM_CHIP
    jr @spare
drum_link:
    db NO_DRUM,0                    ; The level, which drums.asm sets, and R7, which it reads.
@spare:
    ld a,(drum_link)
    cp NO_DRUM
    jr z,@no_drum
    ld ({mixer}+DRUM_REGISTER-7),a
    ld a,({mixer})
    or DRUM_MIXER_BITS
    ld ({mixer}),a
@no_drum:
    ld a,({mixer})
    ld (drum_link+1),a
    endif
    endm

    macro PSG_SET_CLOCK
    ifdef MACHINE_CPC
    if PSG_COUNT > 1
    ld bc,PLAYCITY_RESET
    out (c),c
    ifdef PLAYCITY_DIVIDER
    ld c,lo(PLAYCITY_CTC)
    ld de,CTC_COUNTER_MODE*256 + PLAYCITY_DIVIDER
    out (c),d
    out (c),e
    endif
    endif
    endif
    endm

    ifdef MACHINE_CPC
; The PSG's data bus is port A of the 8255, which the firmware leaves as an output.
; Bits 7 and 6 of port C tell the PSG what to do with it.
PPI_DATA            equ #f4
PPI_FUNCTION        equ #f6
PSG_LATCH           equ #c0
PSG_WRITE           equ #80
PSG_INACTIVE        equ #00

PLAYCITY_ADDRESS    equ #f9         ; The high byte of a port. That for data is one less.
PLAYCITY_LEFT       equ #88         ; The low byte.
PLAYCITY_RIGHT      equ #84
PLAYCITY_CTC        equ #f880
PLAYCITY_RESET      equ #f8ff
CTC_COUNTER_MODE    equ #7f         ; A time constant follows.
INTERNAL_CHIP       equ PSG_COUNT > 1

    macro PSG_OPEN
    if psg_chip == INTERNAL_CHIP
    ld c,PSG_INACTIVE
    ld de,PSG_LATCH*256 + PSG_WRITE
    elseif psg_chip == 0
    ld bc,PLAYCITY_ADDRESS*256 + PLAYCITY_LEFT
    else
    ld bc,PLAYCITY_ADDRESS*256 + PLAYCITY_RIGHT
    endif
    endm

    macro PSG_SEND
    if psg_chip == INTERNAL_CHIP
    ld b,PPI_DATA
    out (c),a
    ld b,PPI_FUNCTION
    out (c),d
    out (c),c
    dec b                           ; OUTI decrements B again, to PPI_DATA, before it writes.
    outi
    ld b,PPI_FUNCTION
    out (c),e
    out (c),c
    else
    out (c),a
    outi
    inc b
    endif
    inc a
    endm

; A burst leaves the PSG latching between registers, which saves a write to port C for each.
; A register's number serves as PSG_INACTIVE: its low bits only choose a row of the keyboard.
    macro PSG_OPEN_BURST
    if psg_chip == INTERNAL_CHIP
    ld bc,PPI_FUNCTION*256 + PSG_WRITE
    ld de,PSG_LATCH*256 + PPI_FUNCTION
    out (c),d
    else
    PSG_OPEN (void)
    endif
    endm

    macro PSG_SEND_BURST
    if psg_chip == INTERNAL_CHIP
    ld b,PPI_DATA
    out (c),a
    ld b,e
    out (c),a
    dec b
    outi
    ld b,e
    out (c),c
    out (c),d
    inc a
    else
    PSG_SEND (void)
    endif
    endm

    macro PSG_CLOSE_BURST
    if psg_chip == INTERNAL_CHIP
    out (c),a
    endif
    endm

    else
    macro PSG_OPEN_BURST
    PSG_OPEN (void)
    endm

    macro PSG_SEND_BURST
    PSG_SEND (void)
    endm

    macro PSG_CLOSE_BURST
    endm

    ifdef MACHINE_MSX
PSG_ADDRESS_PORT    equ #a0
PSG_DATA_PORT       equ #a1
TO_SECOND_PSG       equ #10 - #a0   ; From a port of the first to the same port of the second.

    macro PSG_OPEN
    ld c,PSG_DATA_PORT + psg_chip*TO_SECOND_PSG
    endm

    macro PSG_SEND
    out (PSG_ADDRESS_PORT + psg_chip*TO_SECOND_PSG),a
    outi
    inc a
    endm

    else
PSG_ADDRESS_PORT    equ #fffd
PSG_DATA_PORT       equ #bffd
TURBOSOUND_FIRST    equ #ff         ; Written in place of a register's number.

    macro PSG_OPEN
    ld c,lo(PSG_ADDRESS_PORT)
    ld d,hi(PSG_ADDRESS_PORT)
    if PSG_COUNT > 1
    ld b,d
    ld e,TURBOSOUND_FIRST - psg_chip
    out (c),e
    endif
    ld e,hi(PSG_DATA_PORT) + 1      ; OUTI decrements B before it writes.
    endm

    macro PSG_SEND
    ld b,d
    out (c),a
    ld b,e
    outi
    inc a
    endm

    endif
    endif
