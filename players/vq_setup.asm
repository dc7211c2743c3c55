; What runs once: tables in the RAM under the OS ROM, then the chips.

ROM_ON          = $FF
VBI_ON          = $40
FONT            = $E000
UNPACKED_BOOK   = $C000

; INIT. The loader needs the OS back afterwards.
build_tables
        sei
        ldx #0
        stx NMIEN
@       lda #ROM_ON             ; the first half of the font has the capitals
        sta PORTB
        lda FONT,x
        ldy FONT+$100,x
        dec PORTB
        sta FONT,x
        tya
        sta FONT+$100,x
        inx
        bne @-

.if IS_PACKED = 1
        stx stream
        lda #>UNPACKED_BOOK
        sta stream+1
.endif
next_entry
        lda VQ_LO,x
        sta vector
        lda VQ_HI,x
        sta vector+1
.if IS_PACKED = 1
        jsr unpack_vector
.endif
        clc                     ; 256 bytes before the vector's end
        lda vector
        adc #MIN_VECTOR
        sta VECTORS_LOW,x
        lda vector+1
        adc #$FF
        sta VECTORS_HIGH,x
        inx
        bne next_entry

        inc PORTB
        lda #VBI_ON
        sta NMIEN
        cli
        rts

.if IS_PACKED = 1
; Spreads the levels at vector, two to a byte with the low half first, over the bytes at stream.
; Points vector at those, and stream past them.
unpack_vector
        ldy #MIN_VECTOR-1
@       sty count
        tya
        lsr
        tay
        lda (vector),y
        bcc @+
        :4 lsr
@       and #$0F
        ora #VOLUME_MODE
        ldy count
        sta (stream),y
        dey
        bpl @-1
        lda stream+1
        sta vector+1
        lda stream
        sta vector
        clc
        adc #MIN_VECTOR
        sta stream
        bcc @+
        inc stream+1
@       rts
.endif

; RUN.
start   sei
        cld
        ldx #$FF
        txs
        lda #0
        sta NMIEN
        sta IRQEN
        sta DMACTL
        sta SKCTL
        ldx #VARIABLES_END-VARIABLES
@       sta VARIABLES-1,x
        dex
        bne @-
        lda #MAIN_BANK
        sta PORTB
        lda #<vbi
        sta NMI_VECTOR
        lda #>vbi
        sta NMI_VECTOR+1
        lda #<timer_irq
        sta IRQ_VECTOR
        lda #>timer_irq
        sta IRQ_VECTOR+1
.if BLANK_SCREEN = 0
        lda #<display_list
        sta DLISTL
        lda #>display_list
        sta DLISTL+1
        lda #>FONT
        sta CHBASE
        lda #$22                ; the display list, at normal width
        sta DMACTL
.endif
        ldx #6
@       lda #PLAY_RATE
        sta AUDF1,x
        lda #VOLUME_MODE
        sta AUDC1,x
        dex
        dex
        bpl @-
        lda #AUDCTL_VAL
        sta AUDCTL
        lda #3
        sta SKCTL
        sta STIMER
        lda #IRQ_MASK
        sta IRQEN
        lda #VBI_ON
        sta NMIEN
        cli
        jmp play_song
