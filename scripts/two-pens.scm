; A plot for two pens, with hatching. Try --page a4 --plot -o two-pens.svg.

(define (scale color)
  (with-fill color
    (arc 6 90) (left 90) (arc 6 90) (left 90)))

; Scales on a sunflower's spiral, from the outside in. Each hides the lines beneath it.
(do ((i 140 (- i 1))) ((= i 0))
  (with-copy
    (left (* i 137.508))
    (move (* 1.5 (sqrt i)))
    (turtle-scale (+ 0.3 (/ i 170)))
    (right 45)
    (if (zero? (modulo i 3))
        (with-layer "red" (with-color "#c0392b" (scale "#c0392b")))
        (with-layer "blue" (with-color "#1d4e89" (scale "white"))))))
