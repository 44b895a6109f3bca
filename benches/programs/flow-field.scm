;; Lets particles drift through a field of smooth noise, and sums up where their trails end.

(define size 800)
(define particles 4000)
(define max-steps 150)
(define step-length 1.5)
(define zoom 0.008)

(define (make-generator state)
  (lambda ()
    (set! state (remainder (+ (* 1664525 state) 1013904223) 4294967296))
    (inexact (/ state 4294967296))))

(define next-random (make-generator 7))

;; Value noise: random heights on a grid that wraps round, blended in between.
(define grid-size 16)
(define grid (make-vector (* grid-size grid-size) 0))
(do ((i 0 (+ i 1))) ((>= i (vector-length grid)))
  (vector-set! grid i (next-random)))

(define (grid-ref i j)
  (vector-ref grid (+ (modulo i grid-size) (* grid-size (modulo j grid-size)))))

(define (mix a b t) (+ a (* t (- b a))))
(define (smooth t) (* t t (- 3 (* 2 t))))

(define (noise x y)
  (define i (exact (floor x)))
  (define j (exact (floor y)))
  (define u (smooth (- x i)))
  (define v (smooth (- y j)))
  (mix (mix (grid-ref i j) (grid-ref (+ i 1) j) u)
       (mix (grid-ref i (+ j 1)) (grid-ref (+ i 1) (+ j 1)) u)
       v))

;; The points that a particle passes, the last one first.
(define (trail x y)
  (let drift ((x x) (y y) (n 0) (points '()))
    (if (and (< n max-steps) (<= 0 x size) (<= 0 y size))
        (let ((angle (* 2 pi (noise (* x zoom) (* y zoom)))))
          (drift (+ x (* step-length (cos angle)))
                 (+ y (* step-length (sin angle)))
                 (+ n 1)
                 (cons (cons x y) points)))
        points)))

(define trails
  (let loop ((n particles) (result '()))
    (if (= n 0)
        result
        (let* ((x (* size (next-random)))
               (y (* size (next-random))))
          (loop (- n 1) (cons (trail x y) result))))))

(display (fold + 0 (map length trails)))
(display " ")
(display (exact (round (fold (lambda (end sum) (+ sum (car end) (cdr end))) 0 (map car trails)))))
(newline)
