; A fern of many thousands of fronds: define-shape draws each size once.

(define-param size 56 #:min 1 #:max 100)

(define-shape (frond n)
  (pen-color (oklch (- 0.68 (* 0.3 (/ n size))) 0.14 142))
  (forward 1)
  (when (> n 0)
    (with-scale 0.29 (left 62) (with-mirror (frond (max 0 (- n 13)))))
    (forward 0.3)
    (with-scale 0.29 (right 62) (frond (max 0 (- n 13))))
    (with-scale 0.91 (right 2.6) (frond (- n 1)))))

(left 88)
(frond size)
