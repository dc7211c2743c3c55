; The frames of an AKY block after its first. Each is a change from the frame before.
; The conventions are those of aky_states.asm, which comes first.

    macro COPY_BYTE_IF flag_bit,target
    bit {flag_bit},b
    jr z,@absent
    COPY_BYTE {target}
@absent:
    endm

; Stores the low four bits of A as the volume, and keeps all of A in B.
    macro STORE_VOLUME
    ld b,a
    and 15
    ld (channel_{channel}_volume+1),a
    endm

; `hlvvvv01`: a volume, and with l the low byte of the period. With h comes `on..pppp`: the high
; bits, noise on, and with that whether a noise period follows. A has been rotated twice.
    macro TONE_CHANGE
    STORE_VOLUME (void)
    bit 5,b
    jr nz,@high_byte
    bit 4,b
    jp z,channel_{channel}_done
    READ_TONE_BYTE 0
    jp channel_{channel}_done
@high_byte:
    bit 4,b
    jr z,@same_low_byte
    READ_TONE_BYTE 0
@same_low_byte:
    READ_TONE_BYTE 1                ; The chip has no bits for the flags.
    if HAS_NOISY_TONE
    dec hl
    ld a,(hl)
    inc hl
    add a,a
    jp nc,channel_{channel}_done
    ADD_NOISE (void)
    jp p,channel_{channel}_done
    COPY_BYTE psg_{psg_chip}_noise+1
    endif
    jp channel_{channel}_done
    endm

; `nvvvvk00`: a volume that counts with k, and with n a noise period. `....1000` is instead followed
; by the address of the next change. A has been rotated twice.
    macro TONELESS_CHANGE
    if HAS_NEITHER
    rrca
    jr c,@volume
    ld b,a
    rrca
    jr nc,@noise
    endif
    FOLLOW_POINTER (void)
    jp channel_{channel}_read_change
    if HAS_NEITHER
@volume:
    STORE_VOLUME (void)
@noise:
    MUTE_TONE (void)
    if HAS_NOISE_ALONE
    bit 4,b
    jp z,channel_{channel}_done
    COPY_BYTE psg_{psg_chip}_noise+1
    ADD_NOISE (void)
    endif
    jp channel_{channel}_done
    endif
    endm

; Reads a channel's next change. A = the frames that its block has left, counting this one.
    macro CONTINUE_BLOCK
channel_{channel}_continue:
    ld (channel_{channel}_frames+1),a
channel_{channel}_change:
    ld hl,0
channel_{channel}_read_change:
    ld a,(hl)
    inc hl
    rrca
    jr nc,@without_tone
    rrca
    if HAS_TONE_AND_ENVELOPE
    jr c,@tone_and_envelope
    endif
    if HAS_TONE
    TONE_CHANGE (void)
    endif

    if HAS_TONE_AND_ENVELOPE
@tone_and_envelope:
    if psg_chip == EFFECTS_CHIP
    ld ix,channel_{channel}_period+1
    else
    ld ixl,2*index
    endif
    call psg_{psg_chip}_change_both
    endif
    if HAS_ENVELOPE
@envelope_changed:
    USE_ENVELOPE (void)
    if HAS_NOISY_ENVELOPE
    jp z,channel_{channel}_done
    ADD_NOISE (void)
    endif
    jp channel_{channel}_done
    endif

@without_tone:
    rrca
    if HAS_ENVELOPE_ALONE
    jr c,@envelope_alone
    endif
    TONELESS_CHANGE (void)
    if HAS_ENVELOPE_ALONE
@envelope_alone:
    MUTE_TONE (void)
    call psg_{psg_chip}_change_envelope
    jr @envelope_changed
    endif
    endm

; As READ_TONE_BYTE, if a bit of B is set, for the channel that IX gives. IXH is a copy of B.
    macro READ_SHARED_TONE_BYTE_IF flag_bit,is_high
    bit {flag_bit},b
    jr z,@absent
    if psg_chip == EFFECTS_CHIP
    ld a,(hl)
    inc hl
    ld (ix+{is_high}),a
    else
    ld a,ixl
    if {is_high}
    inc a
    endif
    SEND_FROM_SONG (void)
    ld b,ixh
    endif
@absent:
    endm

; The routines for changes with the envelope, which the channels of a chip share.
; In: A = the first byte, rotated twice. Out: the zero flag is clear if the noise is on.
;
; Each flag brings a byte. Without the tone `lhxsss10`: the low and high bytes of the envelope's
; period, and shape 8 + s. With it `xsHLhl11`: those two, the tone's two, and a shape.
; With x comes `pppppnor`: a noise period that counts with n, noise on, and a restart.
    macro ENVELOPE_CHANGES
    if HAS_ENVELOPE_ALONE
psg_{psg_chip}_change_envelope:
    ld b,a
    and 7
    or 8
    ld (psg_{psg_chip}_shape+1),a
    COPY_BYTE_IF 5,psg_{psg_chip}_envelope_low+1
    COPY_BYTE_IF 4,psg_{psg_chip}_envelope_high+1
    bit 3,b
    if HAS_TONE_AND_ENVELOPE
    jr @extra
    endif
    endif

    if HAS_TONE_AND_ENVELOPE
; IXL is the tone's first register. With sound effects, IX is instead where its period is kept.
psg_{psg_chip}_change_both:
    ld b,a
    if psg_chip != EFFECTS_CHIP
    ld ixh,a
    endif
    COPY_BYTE_IF 0,psg_{psg_chip}_envelope_low+1
    COPY_BYTE_IF 1,psg_{psg_chip}_envelope_high+1
    READ_SHARED_TONE_BYTE_IF 2,0
    READ_SHARED_TONE_BYTE_IF 3,1
    COPY_BYTE_IF 4,psg_{psg_chip}_shape+1
    bit 5,b
    endif

    if HAS_ENVELOPE
@extra:
    ret z
    ld a,(hl)
    inc hl
    rrca
    if HAS_RESTARTS
    jr nc,@running
    ld (psg_{psg_chip}_running_shape+1),a   ; Its bit 7 is set, so it is no shape and R13 is written.
@running:
    endif
    if HAS_NOISY_ENVELOPE
    bit 0,a
    ret z
    rrca : rrca
    ret nc
    ld (psg_{psg_chip}_noise+1),a           ; The chip has no bits for the rest.
    endif
    ret
    endif
    endm
