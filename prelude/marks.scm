;;; Marks

;; (text string [#:size size] [#:align side] [#:valign level] [#:upright #t] [#:font path])
;; Writes along the heading, even if the pen is up. The size is 10 by default, and a capital is about 0.7 of that.
;; `#:align` is `'left`, `'center` or `'right`, and `#:valign` is `'baseline`, `'middle` or `'top`. `#:upright`
;; flips text that would be upside down or mirrored. The font is made of single strokes, unless `#:font` names a
;; TTF or OTF file.
;; Search: label, letters, write, typography, Hershey
;; > (text "H" #:size 30) (scene-bounds)  => (5.0 0.0 17.0 21.0)
(define (text string #:size (size 10) #:align (align 'left) #:valign (valign 'baseline) #:upright (upright #f) #:font (font #f))
  (%text string size align valign upright font))

;;; Colours

;; (shift-color [#:hue degrees] [#:lightness step] [#:chroma step] [#:opacity step])
;; Adds to the pen's hue, lightness, chroma or opacity, in Oklch. Even tiny shifts add up. The hue wraps around,
;; and the others stop at their limits.
;; Search: darken, lighten, fade
;; > (pen-color "red") (repeat 6 (dot 1) (move 1) (shift-color #:hue 60)) (current-color)  => "#ff0000"
(define (shift-color #:hue (hue 0) #:lightness (lightness 0) #:chroma (chroma 0) #:opacity (opacity 0))
  (%shift-color hue lightness chroma opacity))

;;; Randomness

;; (one-of (weight body ...) ...)
;; Runs one of the bodies, chosen at random in proportion to their weights.
;; Search: stochastic, probability, chance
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
