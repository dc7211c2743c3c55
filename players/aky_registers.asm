; The end of a chip's frame in the AKY player, which sends what its three channels have gathered.
; This file makes no bytes.
;
; Each value is kept as the operand of the instruction that loads it here, one byte after its label.

; No shape has this number. It is both the shape and the running shape until the song gives one.
NO_SHAPE            equ #40

    ifdef DRUM_CHANNEL
CHANNEL_OF_DRUMS    equ DRUM_CHANNEL
    else
CHANNEL_OF_DRUMS    equ -1
    endif

; The song's volume must outlast a drum, since a change need not state it. So PSG_SPARE_DRUM works on
; copies of R7 and of that volume, at drum_registers.
    macro COPY_DRUM_REGISTERS
    LOAD_MIXER (void)
    ld (drum_registers),a
channel_{DRUM_CHANNEL}_volume:
    ld a,0
    ld (drum_registers+DRUM_REGISTER-7),a
    PSG_SPARE_DRUM drum_registers
    endm

; Sends R6 to R11, and returns. R12 seldom changes and R13 restarts the envelope, so those go only when
; they differ from what the chip holds.
    macro SEND_REGISTERS
    if HAS_NOISE
    START_VALUES 6
psg_{psg_chip}_noise:
    ld a,0
    SEND_VALUE (void)
    inc l
    else
    START_VALUES 7
    endif

    if psg_chip == DRUM_CHIP
    COPY_DRUM_REGISTERS (void)
    ld a,(drum_registers)
    else
    LOAD_MIXER (void)
    endif
    repeat 3,index,0
channel = 3*psg_chip + index
    SEND_VALUE (void)
    inc l
    if channel == CHANNEL_OF_DRUMS
    ld a,(drum_registers+1+index)
    else
channel_{channel}_volume:
    ld a,0
    endif
    rend

    if HAS_ENVELOPE
    SEND_VALUE (void)
    inc l
psg_{psg_chip}_envelope_low:
    ld a,0
    SEND_VALUE (void)
    inc l
psg_{psg_chip}_envelope_high:
    ld a,0
psg_{psg_chip}_sent_high:
    cp 0
    jr z,psg_{psg_chip}_shape
    ld (psg_{psg_chip}_sent_high+1),a
    SEND_VALUE (void)
psg_{psg_chip}_shape:
    ld a,0
psg_{psg_chip}_running_shape:
    cp 0
    if psg_chip == PPI_CHIP
    jr z,psg_{psg_chip}_close
    else
    ret z
    endif
    ld (psg_{psg_chip}_running_shape+1),a
    inc l
    endif
    SEND_LAST_VALUE (void)
    ret
    if HAS_ENVELOPE && psg_chip == PPI_CHIP
psg_{psg_chip}_close:
    CLOSE_CHIP (void)
    ret
    endif

    if psg_chip == DRUM_CHIP
drum_registers:
    ds 4                            ; R7 to R10.
    endif
    endm

; Forgets the values that a song may leave unstated.
    macro RESET_VALUES
    xor a
    if HAS_NOISE
    ld (psg_{psg_chip}_noise+1),a
    endif
    if HAS_ENVELOPE
    ld (psg_{psg_chip}_envelope_low+1),a
    ld (psg_{psg_chip}_envelope_high+1),a
    ld a,NO_SHAPE
    ld (psg_{psg_chip}_shape+1),a
    endif
    endm

; For init. It writes R12, so that SEND_REGISTERS knows what that holds.
    macro RESET_REGISTERS
    RESET_VALUES (void)
    if HAS_ENVELOPE
    ld (psg_{psg_chip}_running_shape+1),a
    ld hl,psg_{psg_chip}_sent_high+1
    ld (hl),0
    PSG_OPEN (void)
    ld a,12
    PSG_SEND (void)
    endif
    endm
