; Equal temperament from C-0, with A-4 (note 57) at 440 Hz. Include ports.asm first.
; The table fills one page, so an index needs no addition and wraps at note 128.

    align 256
note_periods:
note_hz = 16.351597831287414
    repeat 128
    dw PSG_CLOCK_HZ / 16 / note_hz
note_hz = note_hz * 1.0594630943592953
    rend
