; The PLAYER routine of a SAP file that holds the bundled VQ player. A SAP player raises no VBI, so
; this counts frames in place of its handler.
;
; Define ORIGIN, and VBIS as the address of the player's vbis.

        org ORIGIN
player  inc VBIS
        rts
