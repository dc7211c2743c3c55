; The initial state of an AKY block, which sets a whole channel.
; In a first byte, bit 0 means the tone and bit 1 the envelope. Noise is off unless it is asked for.
;
; HL walks the block. The macros are for the channel that the variable `channel` names, which is
; number `index` of psg_chip. They store into operands: a target is a label of aky.asm or
; aky_registers.asm, plus 1.

    macro COPY_BYTE target
    ld a,(hl)
    inc hl
    ld ({target}),a
    endm

    macro USE_ENVELOPE
    ld a,VOLUME_FROM_ENVELOPE
    ld (channel_{channel}_volume+1),a
    endm

; Turns the noise on, with the period at HL, if the carry is set.
    macro READ_NOISE_IF_CARRY
    jr nc,@quiet
    COPY_BYTE psg_{psg_chip}_noise+1
    ADD_NOISE (void)
@quiet:
    endm

; Takes the low or the high byte of the tone's period from HL. Changes B.
    macro READ_TONE_BYTE is_high
    if psg_chip == EFFECTS_CHIP
    COPY_BYTE channel_{channel}_period+1+{is_high}
    else
    if index + {is_high} == 0
    xor a
    else
    ld a,2*index + {is_high}
    endif
    SEND_FROM_SONG (void)
    endif
    endm

    macro READ_TONE_PERIOD
    READ_TONE_BYTE 0
    if psg_chip == EFFECTS_CHIP
    READ_TONE_BYTE 1
    else
    inc a
    SEND_FROM_SONG (void)
    endif
    endm

    macro READ_ENVELOPE_PERIOD
    COPY_BYTE psg_{psg_chip}_envelope_low+1
    COPY_BYTE psg_{psg_chip}_envelope_high+1
    endm

; Without the envelope a first byte is `0vvvvn0t`: a volume. In: A = `000vvvvn`, with no carry.
    macro READ_VOLUME may_have_noise
    rra
    ld (channel_{channel}_volume+1),a
    if {may_have_noise}
    READ_NOISE_IF_CARRY (void)
    endif
    endm

; With the envelope it is `ssssnr1t`: a shape, and whether it restarts.
; In: A = `10ssssnr`. Out: the carry is n.
    macro READ_SHAPE
    rrca
    if HAS_RESTARTS
    jr nc,@running
    ld (psg_{psg_chip}_running_shape+1),a   ; Its bit 7 is set, so it is no shape and R13 is written.
@running:
    endif
    and %11111
    rra
    ld (psg_{psg_chip}_shape+1),a
    endm

; A state with the envelope alone is cheap, so the channels of a chip share this routine.
; Out: the carry is set if the noise is on.
    macro ENVELOPE_STATE
    if HAS_ENVELOPE_ALONE
psg_{psg_chip}_start_envelope:
    READ_SHAPE (void)
    if HAS_NOISY_ENVELOPE
    jr nc,@quiet
    COPY_BYTE psg_{psg_chip}_noise+1
@quiet:
    endif
    READ_ENVELOPE_PERIOD (void)
    ret
    endif
    endm

; Starts the block whose entry in a track is at HL: the frames for which it plays, and its address.
; After its first byte come the noise period with n, the tone's with t, and the envelope's.
; The state with both tone and envelope is the dearest, so it comes last and needs no jump.
    macro START_BLOCK
    COPY_BYTE channel_{channel}_frames+1
    ld a,(hl)
    inc hl
    ld (channel_{channel}_track+1),hl
    ld h,(hl)
    ld l,a
    ld a,(hl)
    inc hl
    srl a
    if HAS_STATES_WITHOUT_TONE
    jr nc,@without_tone
    endif
    rrca
    if HAS_TONE_AND_ENVELOPE
    jr c,@tone_and_envelope
    endif
    if HAS_TONE
    READ_VOLUME HAS_NOISY_TONE
    READ_TONE_PERIOD (void)
    jr @done
    endif

    if HAS_STATES_WITHOUT_TONE
@without_tone:
    MUTE_TONE (void)
    rrca
    if HAS_ENVELOPE_ALONE
    jr c,@envelope_alone
    endif
    READ_VOLUME HAS_NOISE_ALONE
    jr @done
    endif
    if HAS_ENVELOPE_ALONE
@envelope_alone:
    call psg_{psg_chip}_start_envelope
    USE_ENVELOPE (void)
    if HAS_NOISY_ENVELOPE
    jr nc,@done
    ADD_NOISE (void)
    endif
    jr @done
    endif

    if HAS_TONE_AND_ENVELOPE
@tone_and_envelope:
    READ_SHAPE (void)
    if HAS_NOISY_ENVELOPE
    READ_NOISE_IF_CARRY (void)
    endif
    USE_ENVELOPE (void)
    READ_TONE_PERIOD (void)
    READ_ENVELOPE_PERIOD (void)
    endif
@done:
    endm
