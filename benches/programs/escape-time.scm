;; Adds up the escape times over a picture of the Mandelbrot set, and over one of a Julia set.

(define width 320)
(define height 240)
(define max-iterations 200)

(define (escape-time x y cx cy)
  (let loop ((x x) (y y) (n 0))
    (if (or (= n max-iterations) (> (+ (* x x) (* y y)) 4))
        n
        (loop (+ (- (* x x) (* y y)) cx)
              (+ (* 2 x y) cy)
              (+ n 1)))))

(define (mandelbrot x y) (escape-time 0 0 x y))
(define (julia x y) (escape-time x y -0.8 0.156))

(define (lerp a b t) (+ a (* (- b a) t)))

(define (survey fractal x0 x1 y0 y1)
  (define inside 0)
  (define total 0)
  (do ((row 0 (+ row 1))) ((= row height))
    (do ((col 0 (+ col 1))) ((= col width))
      (let ((n (fractal (lerp x0 x1 (/ col width)) (lerp y0 y1 (/ row height)))))
        (set! total (+ total n))
        (when (= n max-iterations)
          (set! inside (+ inside 1))))))
  (display inside)
  (display " ")
  (display total)
  (newline))

(survey mandelbrot -2.2 1.0 -1.2 1.2)
(survey julia -1.6 1.6 -1.2 1.2)
