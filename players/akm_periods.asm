; The period of each AKM note. A note is any byte, since transpositions and arpeggios wrap.

; The periods of the lowest octaves need a word. Nine octaves follow whose periods fit a byte, and
; above those every period rounds to 0.
    ifdef MACHINE_CPC
WORD_OCTAVES        equ 4
    else
WORD_OCTAVES        equ 5
    endif
BYTE_OCTAVES        equ 9

; DE += the period of note C.
add_note_period:
    ld a,c
    sub 12*WORD_OCTAVES
    jr nc,.byte
    push hl
    ld a,c
    add a,a
    add a,lo(word_periods)
    ld l,a
    adc a,hi(word_periods)
    sub l
    ld h,a
    FOLLOW_POINTER (void)
    add hl,de
    ex de,hl
    pop hl
    ret
.byte:
    cp 12*BYTE_OCTAVES
    ret nc
    push hl
    add a,lo(byte_periods)
    ld l,a
    adc a,hi(byte_periods)
    sub l
    ld h,a
    ld a,(hl)
    pop hl
    add a,e
    ld e,a
    ret nc
    inc d
    ret

; Equal temperament from C-0, with A-4 at 440 Hz. The lowest octave is rounded before it is divided,
; which leaves a few higher notes 1 above their true period, as in the official player.
    macro NEXT_OCTAVE period_bytes
note_hz = 16.351597831287414
    repeat 12
note_period = floor(floor(PSG_CLOCK_HZ / 16 / note_hz + 0.5) / octave_divisor + 0.5)
    if {period_bytes} == 2
    dw note_period
    else
    db note_period
    endif
note_hz = note_hz * 1.0594630943592953
    rend
octave_divisor = octave_divisor * 2
    endm

octave_divisor = 1
word_periods:
    repeat WORD_OCTAVES
    NEXT_OCTAVE 2
    rend
byte_periods:
    repeat BYTE_OCTAVES
    NEXT_OCTAVE 1
    rend
