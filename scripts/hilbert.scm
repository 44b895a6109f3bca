; Hilbert's curve, coloured along its length by a command that calls back into Scheme.

(define-param order 5 #:min 1 #:max 8)

(define-l-system hilbert "L"
  ("L" -> "+RF-LFL-FR+")
  ("R" -> "-LF+RFR+FL-"))

(define done 0)

(define (step)
  (set! done (+ done 1))
  (pen-color (oklch 0.62 0.15 (* 360 (/ done (expt 4 order)))))
  (forward 1))

(pen-width 0.45)
(draw-system hilbert order #:commands (list (cons "F" step)))
