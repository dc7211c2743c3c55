; Counts frames, in two ways that each make up for the other. VCOUNT's fall to 0 goes unseen if the
; timer's handler takes a whole frame, and the CPU loses a VBI that comes on one particular cycle of
; an IRQ's entry. Neither way can count too many.

VBI_VCOUNT      = 124

vbi     inc vbis
        rti

; Waits for A frames. Those that passed while the CPU was busy count, so the tempo catches up.
wait_frames
        tay
@       jsr count_frames
        lda frames
        cmp frames_waited
        beq @-
        inc frames_waited
        cpy #2                  ; a speed of 0 acts as 1
        dey
        bcs @-
        rts

; Changes A and X.
count_frames
        ldx vbis
        lda VCOUNT
        cmp last_vcount
        sta last_vcount
        bcs @+
        inc frames
@       cmp #VBI_VCOUNT         ; from the VBI to the end of the frame, the counts differ by right
        bcs counted
        cpx vbis
        bne counted
        cpx frames
        beq counted
        bmi @+
        inc frames
counted rts
@       inc vbis
        rts
