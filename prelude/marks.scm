;;; Marks

;; (text string [#:size size] [#:align side] [#:valign level] [#:upright #t] [#:font path])
;; Writes along the heading from where the turtle stays, even if the pen is up. The size is 10, and a capital about 0.7 of that.
;; The side is `'left`, `'center` or `'right`, and the level that lies on the turtle's line is `'baseline`, `'middle` or `'top`.
;; Upright text is flipped where it would be upside down or mirrored. Letters are single strokes, or the outlines of a TTF or OTF file.
;; > (text "H" #:size 30) (scene-bounds)  => (5.0 0.0 17.0 21.0)
(define (text string #:size (size 10) #:align (align 'left) #:valign (valign 'baseline) #:upright (upright #f) #:font (font #f))
  (%text string size align valign upright font))

;;; Colours

;; (shift-color [#:hue degrees] [#:lightness step] [#:chroma step] [#:opacity step])
;; Adds to the pen's colour in Oklch. Shifts too small to see still add up. All but the hue stop at their ends,
;; where lightness gives black or white.
;; > (pen-color "red") (repeat 3600 (shift-color #:hue 0.1)) (current-color)  => "#ff0000"
(define (shift-color #:hue (hue 0) #:lightness (lightness 0) #:chroma (chroma 0) #:opacity (opacity 0))
  (%shift-color hue lightness chroma opacity))

;;; Randomness

;; (one-of (weight body ...) ...)
;; Runs one of the bodies, each with a chance in proportion to its weight.
;; > (one-of (3 (left 90) 'turned) (0 'never))  => turned
(define-syntax one-of
  (syntax-rules (else quote list)
    ((_ (quote items)) (%not-choices items))
    ((_ (list item ...)) (%not-choices (item ...)))
    ((_ choice ... (else body ...)) (syntax-error "one-of has no else: give every choice a weight, as in (1 (dot 2))"))
    ((_ (weight body ...) ...) (let ((chosen (%weighted weight ...))) (%nth-body chosen (body ...) ...)))
    ((_ other ...) (%not-choices (other ...)))))

(define-syntax %not-choices
  (syntax-rules ()
    ((_ given) (syntax-error "one-of takes choices such as (2 (left 30)), and random-choice picks one of" given))))

(define-syntax %nth-body
  (syntax-rules ()
    ((_ chosen) (void))
    ((_ chosen (body ...) more ...)
     (if (= chosen 0)
         (let () (begin) body ...)
         (let ((next (- chosen 1))) (%nth-body next more ...))))))
