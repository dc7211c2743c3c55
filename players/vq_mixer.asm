; The timer's handler: one sample for each sounding channel, in about 30 cycles apiece.
;
; A channel reads (vector),position and adds its step to position and fraction. For a VQ sample the
; position runs up to 255 over the last bytes of the page that ends with the vector; for a RAW one
; it runs through the page itself. Either way the carry says when there is more to do.
; The sequencer patches the operands here, so that the handler never tests how a channel is set up.

OPCODE_LDY      = $A4           ; zero page
OPCODE_BCC      = $90

; :1 is the channel. The carry is clear before and after.
.macro mix
.def gate:1                     ; LDY position while the channel sounds, and otherwise this
        bcc mixed:1
.ifdef USE_BANKING
.def bank:1 = *+1
        lda #MAIN_BANK
        sta PORTB
.endif
        lda (vector+2*:1),y
.if VOLUME_CONTROL = 1
        tay
.def volume_row:1 = *+1
        lda scaled_levels-VOLUME_MODE,y
.endif
        sta AUDC1+2*:1
        lda fraction+2*:1
.def step_low:1 = *+1
        adc #0
        sta fraction+2*:1
.if VOLUME_CONTROL = 1
        lda position+2*:1
.else
        tya
.endif
.def step_high:1 = *+1
        adc #0
.def overflow_branch:1 = *+1
        bcs next_vector:1
        sta position+2*:1
.def mixed:1
.endm

; Where a channel's position overflows to, with the excess in A and the carry set. These must lie
; within a branch of the channel's mix, so anything rare is further off.
.macro overflow
.def next_vector:1
        inc count+2*:1
        beq page_ends
.def count_vector:1
        adc #255-MIN_VECTOR
        bcs next_vector:1       ; a high note can pass over whole vectors
        sta position+2*:1
        ldy count+2*:1
        lda (stream+2*:1),y
        tay
        lda VECTORS_LOW,y
        sta vector+2*:1
        lda VECTORS_HIGH,y
        sta vector+2*:1+1
        jmp mixed:1
page_ends
        jmp turn_vq_page:1
.def next_raw_page:1
        jmp turn_raw_page:1
.endm

.macro page_turns
.def turn_vq_page:1
        stx saved_x
        ldx #2*:1
        jsr turn_page
        bcc ended
        jmp count_vector:1
.def turn_raw_page:1
        sta position+2*:1
        stx saved_x
        ldx #2*:1
        jsr turn_page
        clc
ended   jmp mixed:1
.endm

        .align $100,0           ; a branch into another page costs a cycle
        overflow 0
        overflow 1

timer_irq
        sta saved_a
        sty saved_y
        ldy #0
        lda #IRQ_MASK
        sty IRQEN               ; a tick between these two is lost, so they stand together
        sta IRQEN
        clc
        mix 0
        mix 1
        mix 2
.if VOICES = 4
        mix 3
.endif
.ifdef USE_BANKING
        lda #MAIN_BANK
        sta PORTB
.endif
        ldy saved_y
        lda saved_a
        rti

        overflow 2
.if VOICES = 4
        overflow 3
        page_turns 3
.endif
        page_turns 2
        page_turns 1
        page_turns 0

MIX_BYTES = gate1-gate0

; From channel 0's mix to each channel's.
mix_offset
        :VOICES dta a(#*MIX_BYTES)

; Each channel's operand at overflow_branch, for a VQ and for a RAW sample.
.macro branches
        .byte next_vector:1-overflow_branch:1-1, next_raw_page:1-overflow_branch:1-1
.endm
overflow_branches
        branches 0
        branches 1
        branches 2
.if VOICES = 4
        branches 3
.endif

; Moves channel X on to the next page of its sample. Sets the carry, unless the sample is over.
; Keeps A, and restores X from saved_x.
turn_page
        pha
        inc stream+1,x
        dec pages_left,x
        bne page_turned
.ifdef USE_BANKING
        lda banks_left,x
        cmp #2
        bcc sample_over
        dec banks_left,x
        inc bank_index,x
        ldy bank_index,x
        lda SAMPLE_BANK_SEQ,y
        sta PORTB
        ldy mix_offset,x
        sta bank0,y
        ldy sounding,x
        lda SAMPLE_DATA_HI,y
        sta stream+1,x
        lda #0
        sta stream,x
        jsr begin_run
        bne page_turned
.endif
sample_over
        jsr silence
        clc
        bcc @+
page_turned
        lda stream+1,x
        sta vector+1,x
        sec
@       ldx saved_x
        pla
        rts

; A run is as much of a sample as lies in one bank. Given its start in stream, this moves stream
; down so that (stream),count is that start and count wraps to 0 at its end. Sets Z if it is empty.
begin_run
        ldy sounding,x
        lda SAMPLE_END_HI,y
        sta pages_left,x
        lda SAMPLE_END_LO,y
.ifdef USE_BANKING
        ldy banks_left,x
        cpy #2
        bcc @+
        lda #>WINDOW_END
        sta pages_left,x
        lda #0
@
.endif
        ldy stream,x
        sta stream,x
        tya
        sec
        sbc stream,x
        sta count,x
        bcs @+
        dec stream+1,x
@       lda pages_left,x
        sec
        sbc stream+1,x
        sta pages_left,x
        rts

; These two stop channel X. No tick may come between the gate's two bytes.
silence lda #VOLUME_MODE
        sta AUDC1,x
close_gate
        ldy mix_offset,x
        lda #OPCODE_BCC
        sta gate0,y
        lda #MIX_BYTES-2
        sta gate0+1,y
        rts
