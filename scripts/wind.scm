; A tree in the wind, in a loop. Try --frames 40 --fps 20 -o wind.gif.

; A gust passes from left to right, and a quicker one rides on it.
(define (wave turns phase) (sin (* 2 pi (+ (* turns (frame-time)) phase))))
(define (gust) (+ 0.4 (wave 1 (* -0.035 (car (position)))) (* 0.25 (wave 2 (* -0.09 (car (position)))))))

(define (leaf)
  (with-copy
    (left (+ (random-normal 0 50) (* 16 (wave 2 (random)))))
    (move (random 2.2))
    (pen-up)
    (with-order (random 3)
      (with-fill (random-choice '("#b5341f" "#d4552a" "#e67e2e" "#efa73c" "#f3c65b"))
        (polygon '((-1.2 0) (-0.6 0.5) (0.3 0.5) (1.3 0) (0.3 -0.5) (-0.6 -0.5)))))))

(define (branch n)
  (repeat 4
    (pen-width (* 0.036 (+ n 2)))
    (forward (random-between 0.3 0.62))
    ; A thin branch yields more, and most when it stands across the wind.
    (left (- (random-normal 0 5) (* (gust) (sin (* (heading) (/ pi 180))) (/ 6.5 (+ n 2))))))
  (when (< n 3) (leaf))
  (when (> n 0)
    (for ((side '(1 -1)))
      (with-scale (random-between 0.7 0.86)
        (left (* side (random-between 12 36)))
        (branch (- n 1))))))

(background "#fbf4e4")
(with-copy (pen-up) (with-fill "#e9dcc0" (ellipse 3.4 0.22)))
(pen-color "#3d2b22")
(left 92)
(with-taper (branch 10))
