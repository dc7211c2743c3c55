; A frame's registers, and the code that sends them. Include ports.asm first.
;
; A player may set these first:
;
;   SEND_NOISE              0 if it never uses the noise.
;   SEND_ENVELOPE           0 if it never uses the envelope.
;   SEND_IDLE_ENVELOPE      1 to send the envelope's period even on frames that do not use it.

    ifndef SEND_NOISE
SEND_NOISE = 1
    endif
    ifndef SEND_ENVELOPE
SEND_ENVELOPE = 1
    endif
    ifndef SEND_IDLE_ENVELOPE
SEND_IDLE_ENVELOPE = 0
    endif

; Sends R0 to R10 to psg_chip, and the envelope if a channel asked for it since the last time.
; Only a CPC has a burst to close, so the others return as soon as they are done.
    macro SEND_FRAME
    PSG_SPARE_DRUM psg_mixer
    PSG_OPEN_BURST (void)
    ld hl,psg_tone_periods
    xor a
    repeat 6
    PSG_SEND_BURST (void)
    rend
    if SEND_NOISE
    PSG_SEND_BURST (void)
    else
    inc hl
    inc a
    endif
    repeat 4
    PSG_SEND_BURST (void)
    rend
    if SEND_ENVELOPE
    if SEND_IDLE_ENVELOPE
    PSG_SEND_BURST (void)
    PSG_SEND_BURST (void)
    endif
    ld a,(psg_shape)
    or a
    ifdef MACHINE_CPC
    jr z,@sent
    else
    ret z
    endif
    if SEND_IDLE_ENVELOPE == 0
    ld a,11
    PSG_SEND_BURST (void)
    PSG_SEND_BURST (void)
    ld a,(hl)
    endif
    ld (hl),0
    inc hl
    cp (hl)                         ; Writing R13 restarts the envelope, even with the same shape.
    ifdef MACHINE_CPC
    jr z,@sent
    else
    ret z
    endif
    ld (hl),a
    ld a,13
    PSG_SEND_BURST (void)
@sent:
    endif
    PSG_CLOSE_BURST (void)
    ret
    endm

; A player of one PSG may run straight on into this file.
    if PSG_COUNT == 1
psg_flush:
    SEND_FRAME (void)
    else
; The chips take turns with one set of registers. The player keeps each one's running shape.
    repeat PSG_COUNT,psg_chip,0
psg_flush_{psg_chip}:
    SEND_FRAME (void)
    rend
    endif

; Silences every channel.
psg_silence:
    ld hl,%00111111 | PSG_PORT_DIRECTIONS
    ld (psg_mixer),hl               ; And channel A's volume.
    ld l,h
    ld (psg_volumes+1),hl
    if PSG_COUNT == 1
    jp psg_flush
    else
    repeat PSG_COUNT,psg_chip,0
    call psg_flush_{psg_chip}
    rend
    ret
    endif

; What SEND_FRAME sends, in the order of the registers.
psg_tone_periods:       ds 6
psg_noise_period:       ds 1
psg_mixer:              ds 1
psg_volumes:            ds 3
psg_envelope_period:    ds 2
psg_shape:              ds 1        ; 8 to 15, or 0 while no channel uses the envelope.
psg_running_shape:      ds 1        ; What R13 holds. Clearing it forces a restart.
