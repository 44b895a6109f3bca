;; Packs a square with circles, each as large as its random spot allows, and counts them and their area.

(define size 1000)
(define attempts 6000)
(define min-radius 2)
(define max-radius 40)
(define gap 1)

(define seed 2024)
(define (rand)
  (set! seed (modulo (* seed 48271) 2147483647))
  (/ seed 2147483647.0))

;; A circle is #(x y radius).
(define (circle-x c) (vector-ref c 0))
(define (circle-y c) (vector-ref c 1))
(define (circle-r c) (vector-ref c 2))

(define (distance x1 y1 x2 y2)
  (sqrt (+ (square (- x2 x1)) (square (- y2 y1)))))

;; The largest radius that fits at x, y, or #f if there is no room.
(define (room-at x y circles)
  (let loop ((others circles)
             (r (min max-radius x y (- size x) (- size y))))
    (cond ((< r min-radius) #f)
          ((null? others) r)
          (else
           (let* ((c (car others))
                  (d (distance x y (circle-x c) (circle-y c))))
             (loop (cdr others) (min r (- d (circle-r c) gap))))))))

(define circles '())

(do ((i 0 (+ i 1))) ((= i attempts))
  (let* ((x (* size (rand)))
         (y (* size (rand)))
         (r (room-at x y circles)))
    (if r (set! circles (cons (vector x y r) circles)))))

(define area (apply + (map (lambda (c) (* pi (square (circle-r c)))) circles)))

(display (length circles))
(display " ")
(display (exact (round area)))
(newline)
