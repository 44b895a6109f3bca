;; What generated programs work on. The lists a, b and c always hold a pair, and may share or be cyclic.
(define-record-type cell (make-cell content) cell? (content content set-content!))

(define-syntax program
  (syntax-rules ()
    ((_ (a b c v r n m tick mark! again!) statement ...)
     (let* ((a (list 1 2 3)) (b (cons 4 a)) (c (list 5)) (v (vector a b c)) (r (make-cell c)) (n 1) (m 2.5)
            (tick (lambda () 0)) (marked #f) (fuel 4))
       (define (mark!) (note (call/cc (lambda (k) (set! marked k) 'first))))
       (define (again!) (when (and marked (> fuel 0)) (set! fuel (- fuel 1)) (marked fuel)))
       statement ...
       (for-each note (list (digest a) (digest b) (digest c) (digest (content r)) n m (tick)))
       (newline)))))

(define depth 0)
(define (note value) (write (list depth value)))
(define (winding body)
  (dynamic-wind (lambda () (set! depth (+ depth 1))) body (lambda () (set! depth (- depth 1)))))

(define (counter count) (lambda () (set! count (+ count 1)) count))
(define (next pair) (if (pair? (cdr pair)) (cdr pair) pair))

;; A number that depends on the pairs near this one.
(define (digest start)
  (let walk ((value start) (reach 5))
    (cond ((number? value) (modulo (exact (floor value)) 1009))
          ((or (= reach 0) (not (pair? value))) 7)
          (else (modulo (+ (* 31 (walk (car value) (- reach 1))) (* 17 (walk (cdr value) (- reach 1)))) 100003)))))

;; Makes garbage beneath many calls, while `kept` is held only by them.
(define (churn kept calls)
  (if (= calls 0)
      kept
      (let ((box (make-vector 400 kept)))
        (car (list (churn (vector-ref box 399) (- calls 1)) box)))))
