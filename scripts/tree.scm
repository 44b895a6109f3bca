; A tapering tree in autumn. Every seed grows a different one.

(define-param depth 11 #:min 1 #:max 14)

(define (tree n)
  (repeat 4
    (forward (random-between 0.15 0.35))
    (left (random-normal 0 4))
    (turtle-scale 0.985))
  (if (= n 0)
      (with-color (oklch (random-between 0.6 0.85) 0.16 (random-between 30 95) 0.8)
        (dot (random-between 0.5 1.6)))
      (for-each (lambda (side)
                  (with-scale (random-between 0.74 0.9)
                    (pen-width (* 0.016 (+ n 2)))
                    (left (* side (random-between 10 32)))
                    (tree (- n 1))))
                '(1 -1))))

(background "#fbf7ee")
(pen-color "#3d2b22")
(pen-width (* 0.016 (+ depth 3)))
(left 90)
(tree depth)
