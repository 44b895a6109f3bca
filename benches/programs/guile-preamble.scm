;; Goes in front of a program's text, to give Guile the names it lacks.
;; Guile's own hash-ref and hash-set! already compare keys with equal?.
(use-modules ((scheme base) #:select (guard raise vector-for-each vector-map))
             (srfi srfi-1)
             (srfi srfi-9))

(define pi 3.141592653589793)
(define-inlinable (exact z) (inexact->exact z))
(define-inlinable (inexact z) (exact->inexact z))
(define-inlinable (square z) (* z z))

(define-inlinable (make-hash) (make-hash-table))
(define-inlinable (hash-has-key? table key) (and (hash-get-handle table key) #t))
(define (hash-count table) ((@ (guile) hash-count) (const #t) table))

