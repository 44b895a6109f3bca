; An endless zoom. Over one loop each frond grows into the place of the next. Try --frames 24 --fps 16 -o endless.gif.

(define shrink 0.62)
(define twist 27)

(define-fractal (curl)
  (forward 1)
  (with-scale 0.34 (left 55) (shift-color #:hue 22 #:lightness 0.07) (curl))
  (with-scale 0.24 (with-mirror (left 60) (shift-color #:hue -30 #:lightness 0.07) (curl)))
  (turtle-scale 0.87)
  (right 15)
  (curl))

(canvas 10 10)
(background "#10202b")
(pen-color "#2fa083")
(pen-width 0.2)
(dotimes (i 14)
  (let ((level (- i 2 (frame-time))))
    (with-scale (expt shrink level)
      (left (* twist level))
      (with-symmetry 7
        (move 3)
        (left 75)
        (turtle-scale 0.78)
        (curl)))))
