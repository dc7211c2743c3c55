; One frame of an AKY channel: the initial state of a block, or a change from the frame before.
; In a first byte, bit 0 means the tone and bit 1 the envelope. Noise is off unless it is asked for.
;
; HL walks the block, B or IXL holds the first byte, and IXH gathers R7. C, D and E are the ports'.
; The macros are for the chip that the variable psg_chip names, whose state is at `registers`.

VOLUME_FROM_ENVELOPE equ 16
; No shape has this number.
RESTART_ENVELOPE    equ #ff

; HL = (HL).
    macro FOLLOW_POINTER
    ld a,(hl)
    inc hl
    ld h,(hl)
    ld l,a
    endm

; Comes before PSG_SEND, which for PlayCity expects B to be as PSG_OPEN left it.
    macro START_SENDING register
    ifdef MACHINE_CPC
    if psg_chip != INTERNAL_CHIP
    ld b,PLAYCITY_ADDRESS
    endif
    endif
    ld a,{register}
    endm

    macro COPY_BYTE target
    ld a,(hl)
    inc hl
    ld ({target}),a
    endm

    macro COPY_BYTE_IF flag_bit,target
    bit {flag_bit},b
    jr z,@absent
    COPY_BYTE {target}
@absent:
    endm

; Stores four bits of B, from `low_bit` up.
    macro STORE_NIBBLE low_bit,target
    ld a,b
    repeat {low_bit}
    rrca
    rend
    and 15
    ld ({target}),a
    endm

; Bits 0 to 2 of R7 are the tones, which start a frame on. Bits 3 to 5 are the noises, which do not.
    macro FLIP_MIXER mixer_bit
    ld a,1 << ({mixer_bit})
    xor ixh
    ld ixh,a
    endm

; Turns the noise on, with the period at HL, if a bit of B is set.
    macro READ_NOISE_IF flag_bit,index
    bit {flag_bit},b
    jr z,@quiet
    COPY_BYTE registers+REG_NOISE
    FLIP_MIXER {index}+3
@quiet:
    endm

    macro USE_ENVELOPE index
    ld a,VOLUME_FROM_ENVELOPE
    ld (registers+REG_VOLUMES+{index}),a
    ld (registers+REG_HAS_ENVELOPE),a
    endm

    macro RESTART_ENVELOPE_IF flag_bit
    bit {flag_bit},b
    jr z,@running
    ld a,RESTART_ENVELOPE
    ld (registers+REG_RUNNING_SHAPE),a
@running:
    endm

; Sends the byte at HL to a register if a bit of IXL is set. Changes B.
    macro SEND_IF flag_bit,register
    ld a,1 << {flag_bit}
    and ixl
    jr z,@absent
    START_SENDING {register}
    PSG_SEND (void)
@absent:
    endm

; Without the envelope `0vvvvn0t`: a volume. With it `ssssnr1t`: a shape, and whether it restarts.
; Then come the noise period with n, the tone's with t, and the envelope's. Ends at `done`.
    macro INITIAL_STATE index,done
    bit 1,b
    jr nz,@envelope
    STORE_NIBBLE 3,registers+REG_VOLUMES+{index}
    READ_NOISE_IF 2,{index}
    bit 0,b
    jr z,@mute_tone
    START_SENDING 2*{index}
    PSG_SEND (void)
    PSG_SEND (void)
    jp {done}
@mute_tone:
    FLIP_MIXER {index}
    jp {done}

@envelope:
    USE_ENVELOPE {index}
    STORE_NIBBLE 4,registers+REG_SHAPE
    RESTART_ENVELOPE_IF 2
    READ_NOISE_IF 3,{index}
    bit 0,b
    jr nz,@tone
    FLIP_MIXER {index}
    jr @period
@tone:
    START_SENDING 2*{index}
    PSG_SEND (void)
    PSG_SEND (void)
@period:
    COPY_BYTE registers+REG_ENVELOPE_PERIOD
    COPY_BYTE registers+REG_ENVELOPE_PERIOD+1
    jp {done}
    endm

; Each flag brings a byte. Without the tone `lhxsss10`: the low and high bytes of the envelope's
; period, and shape 8 + s. With it `xsHLhl11`: those two, the tone's two, and a shape.
; With x comes `pppppnor`: a noise period that counts with n, noise on, and a restart.
    macro ENVELOPE_CHANGE index,done
    USE_ENVELOPE {index}
    bit 0,b
    jr nz,@with_tone
    FLIP_MIXER {index}
    ld a,b
    rrca : rrca
    and 7
    or 8
    ld (registers+REG_SHAPE),a
    COPY_BYTE_IF 7,registers+REG_ENVELOPE_PERIOD
    COPY_BYTE_IF 6,registers+REG_ENVELOPE_PERIOD+1
    bit 5,b
    jp @extra
@with_tone:
    COPY_BYTE_IF 2,registers+REG_ENVELOPE_PERIOD
    COPY_BYTE_IF 3,registers+REG_ENVELOPE_PERIOD+1
    ld ixl,b
    SEND_IF 4,2*{index}
    SEND_IF 5,2*{index}+1
    ld b,ixl
    COPY_BYTE_IF 6,registers+REG_SHAPE
    bit 7,b
@extra:
    jp z,{done}
    ld b,(hl)
    inc hl
    RESTART_ENVELOPE_IF 0
    bit 1,b
    jp z,{done}
    FLIP_MIXER {index}+3
    bit 2,b
    jp z,{done}
    ld a,b
    rrca : rrca : rrca
    ld (registers+REG_NOISE),a     ; The chip has no bits for the rest.
    jp {done}
    endm

; `nvvvvk00`: a volume that counts with k, and with n a noise period. `....1000` is instead followed
; by the address of the next change, and then this goes back to `again`.
    macro TONELESS_CHANGE index,done,again
    bit 2,b
    jr nz,@volume
    bit 3,b
    jr z,@noise
    FOLLOW_POINTER (void)
    jp {again}
@volume:
    STORE_NIBBLE 3,registers+REG_VOLUMES+{index}
@noise:
    READ_NOISE_IF 7,{index}
    FLIP_MIXER {index}
    jp {done}
    endm

; `hlvvvv01`: a volume, and with l the low byte of the period. With h comes `on..pppp`: the high
; bits, noise on, and with that whether a noise period follows. Runs on into `done`.
    macro TONE_CHANGE index,done
    STORE_NIBBLE 2,registers+REG_VOLUMES+{index}
    ld ixl,b
    SEND_IF 6,2*{index}
    ld a,ixl
    rla
    jr nc,{done}
    ld a,(hl)
    ld ixl,a
    START_SENDING 2*{index}+1
    PSG_SEND (void)                 ; The chip has no bits for the flags.
    ld b,ixl
    bit 7,b
    jr z,{done}
    FLIP_MIXER {index}+3
    COPY_BYTE_IF 6,registers+REG_NOISE
    endm

; `channel` is the label of its state, and `index` counts within the chip.
; A track is a list of blocks, each after the frames for which it plays.
    macro PLAY_CHANNEL channel,index
    ld hl,{channel}+CH_FRAMES_TO_BLOCK
    dec (hl)
    jp nz,{channel}_change
{channel}_block:
    ld hl,({channel}+CH_TRACK)
    COPY_BYTE {channel}+CH_FRAMES_TO_BLOCK
    ld a,(hl)
    inc hl
    ld b,(hl)
    inc hl
    ld ({channel}+CH_TRACK),hl
    ld h,b
    ld l,a
    ld b,(hl)
    inc hl
    INITIAL_STATE {index},{channel}_done
{channel}_envelope:
    ENVELOPE_CHANGE {index},{channel}_done
{channel}_toneless:
    TONELESS_CHANGE {index},{channel}_done,{channel}_read
{channel}_change:
    ld hl,({channel}+CH_CHANGE)
{channel}_read:
    ld b,(hl)
    inc hl
    bit 1,b
    jp nz,{channel}_envelope
    bit 0,b
    jr z,{channel}_toneless
    TONE_CHANGE {index},{channel}_done
{channel}_done:
    ld ({channel}+CH_CHANGE),hl
    endm
