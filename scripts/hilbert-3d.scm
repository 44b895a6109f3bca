; Hilbert's curve in 3D. Try --look ink, or -o hilbert.glb.

(define-param order 3 #:min 1 #:max 4)

(define-l-system hilbert "A"
  ("A" -> "B-F+CFC+F-D&F^D-F+&&CFC+F+B//")
  ("B" -> "A&F^CFB^F^D^^-F-D^|F^B|FC^F^A//")
  ("C" -> "|D^|F^B-F+C^F^A&&FA&F^C+F+B^F^D//")
  ("D" -> "|CFB-F+B|FA&F^A&&FB-F+B|FC//"))

(define done 0)

(define (step)
  (set! done (+ done 1))
  (pen-color (oklch (- 0.85 (* 0.3 (/ done (expt 8 order)))) 0.13 (* 300 (/ done (expt 8 order)))))
  (forward 1))

(look 'lit)
(ground)
(camera 32 24 #:fov 30)
(background "#f1eee6")
(pen-width 0.42)
(draw-system hilbert order #:commands (list (cons "F" step)))
