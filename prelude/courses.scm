;;; From other courses

;; true
;; Another name for `#t`.
;; > true  => #t
(define true #t)

;; false
;; Another name for `#f`.
;; > false  => #f
(define false #f)

;; empty|null|nil
;; The empty list.
;; > (cons 1 empty)  => (1)
(define empty '())

;; (build-list count function)
;; The function's values for 0, 1, and so on.
;; > (build-list 3 add1)  => (1 2 3)
(define (build-list count function)
  (list-tabulate count function))

;; (range [start] end [step])
;; The numbers from the start, or 0, up to the end.
;; > (range 0 360 120)  => (0 120 240)
(define (range start (end #f) (step 1))
  (if end
      (iota (max 0 (ceiling (/ (- end start) step))) start step)
      (range 0 start)))

;; (identity value)
;; The value itself.
;; > (identity 1)  => 1
(define (identity value)
  value)

;; (compose function ...)
;; A function that applies them all, from right to left.
;; > ((compose square add1) 2)  => 9
(define (compose . functions)
  (reduce-right (lambda (outer inner) (lambda arguments (outer (apply inner arguments)))) identity functions))

;; (cons-stream first rest)
;; A pair whose rest is delayed.
;; > (define (from n) (cons-stream n (from (+ n 1)))) (stream-car (stream-cdr (from 1)))  => 2
(define-syntax cons-stream
  (syntax-rules ()
    ((_ first rest) (cons first (delay rest)))))

;; (stream-car stream)
;; The stream's first item.
;; > (stream-car (cons-stream 1 '()))  => 1
(define (stream-car stream)
  (car stream))

;; (stream-cdr|cdr-stream stream)
;; The rest of the stream.
;; > (cdr-stream (cons-stream 1 '()))  => ()
(define (stream-cdr stream)
  (force (cdr stream)))
