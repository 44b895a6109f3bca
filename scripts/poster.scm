; A poster: ribbons that follow a noise field and never touch, above a title.

(define taken (make-point-set))
(define inks '("#0b3954" "#0b3954" "#087e8b" "#087e8b" "#8fc1b5" "#f2b134" "#e4572e" "#c1292e"))

(define (has-room? place width)
  (and (< (abs (car place)) (- 86 (/ width 2))) (< (+ -88 (/ width 2)) (cadr place) (- 126 (/ width 2)))
       (every (lambda (other)
                (> (hypot (- (car place) (car other)) (- (cadr place) (cadr other)))
                   (+ 0.45 (/ (+ width (caddr other)) 2))))
              (within taken place (+ 4 (/ width 2))))))

; The points downstream of a place, or upstream for a negative step.
(define (flow place width step count)
  (if (and (> count 0) (has-room? place width))
      (let* ((x (car place)) (y (cadr place))
             (angle (+ 0.5 (* 2.6 (noise (/ x 105) (/ y 105) 0.4)))))
        (cons (list x y width)
              (flow (list (+ x (* step (cos angle))) (+ y (* step (sin angle)))) width step (- count 1))))
      '()))

(define (ribbon width)
  (let* ((start (list (random-between -86 86) (random-between -88 126)))
         (ahead (flow start width 0.5 (random 30 110)))
         (points (if (null? ahead) '() (append (reverse (flow start width -0.5 60)) (cdr ahead))))
         (tint (+ 3.6 (* 6 (noise (/ (car start) 120) (/ (cadr start) 120) 5.5)) (random-normal 0 0.9))))
    (when (> (length points) (+ 6 (* 7 width)))
      (for-each (lambda (point) (point-set-add! taken point)) points)
      (pen-color (list-ref inks (exact (floor (clamp tint 0 7)))))
      (pen-width width)
      (polyline points))))

(canvas 200 280)
(background "#f6f0e2")
(for ((width '(6 3.6 2 1.1 0.5)) (tries '(22 90 500 2500 9000)))
  (repeat tries (ribbon width)))

(pen-color "#0b3954")
(pen-width 1.1)
(jump -89 -113)
(text "CURRENTS" #:size 21)
(pen-width 0.3)
(jump -87 -123)
(text "Five widths of ribbon in one field of noise" #:size 4.4)
