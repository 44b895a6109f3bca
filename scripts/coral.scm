; A coral by differential growth: a ring whose points push each other apart, drawn at each of its ages.

(define (pull point other strength)
  (list (* strength (- (car other) (car point))) (* strength (- (cadr other) (cadr point)))))

(define (gap a b) (hypot (- (car a) (car b)) (- (cadr a) (cadr b))))

(define (moved point before after crowd)
  (define (push other)
    (let ((apart (max 0.01 (gap point other))))
      (pull point other (* -0.09 (/ (- 3 apart) apart)))))
  (fold (lambda (step at) (list (+ (car at) (car step)) (+ (cadr at) (cadr step))))
        point
        (cons* (pull point before 0.36) (pull point after 0.36) (map push (within crowd point 3)))))

; By chance an edge splits, if there is room round it.
(define (split point after crowd)
  (if (and (< (random) 0.12) (> (gap point after) 0.5) (< (length (within crowd point 5)) 19))
      (list point (map (lambda (a b) (+ (/ (+ a b) 2) (random-normal 0 0.1))) point after))
      (list point)))

(define (turned ring) (append (cdr ring) (list (car ring))))

(define (grown ring)
  (let* ((crowd (make-point-set ring))
         (ring (map (lambda (before point after) (moved point before after crowd))
                    ring (turned ring) (turned (turned ring)))))
    (append-map (lambda (point after) (split point after crowd)) ring (turned ring))))

(define-param ages 300 #:min 10 #:max 600)

(background "#0d1f2d")
(pen-width 0.07)
(for/fold ((ring (for/list ((i 24)) (list (* 4 (cos (* i pi 1/12))) (* 4 (sin (* i pi 1/12)))))))
          ((age ages))
  (let ((share (/ age ages)))
    (when (zero? (modulo age 8))
      (pen-color (oklch (lerp 0.97 0.7 share) 0.1 (lerp 90 20 share)))
      (with-order (- age)
        (with-fill (oklch (lerp 0.9 0.5 share) (lerp 0.1 0.19 share) (lerp 85 10 share))
          (polygon ring))))
    (grown ring)))
