; A rosette for the classroom turtle of frond/logo, which starts facing north.

(require "frond/logo")

(define (repeat k fn)
  (if (> k 0)
      (begin (fn) (repeat (- k 1) fn))))

(define (petal radius)
  (begin_fill)
  (repeat 2 (lambda () (circle radius 60) (left 120)))
  (end_fill))

(define (rings radius colors)
  (if (not (null? colors))
      (begin
        (color (car colors))
        (repeat 12 (lambda () (petal radius) (right 30)))
        (right 15)
        (rings (* radius 0.78) (cdr colors)))))

(define (draw)
  (speed 0)
  (bgcolor "midnight blue")
  (rings 460 '("SteelBlue3" "sky blue" "LightCyan1" "gold" "DarkOrange2" "firebrick3" "gray15"))
  (exitonclick))

(draw)
