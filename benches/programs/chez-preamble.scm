;; Goes in front of a program's text, to give Chez Scheme the names it lacks.
(import (rename (only (chezscheme) define-record-type sort)
                (define-record-type native-record-type)
                (sort native-sort)))

;; The constructor must take every field, in the order in which they are declared.
(define-syntax define-record-type
  (syntax-rules ()
    ((_ name (make field ...) is? spec ...) (record-fields (name make is?) () spec ...))))

(define-syntax record-fields
  (syntax-rules ()
    ((_ names (done ...)) (native-record-type names (nongenerative) (sealed #t) (fields done ...)))
    ((_ names (done ...) (field get) spec ...)
     (record-fields names (done ... (immutable field get)) spec ...))
    ((_ names (done ...) (field get set) spec ...)
     (record-fields names (done ... (mutable field get set)) spec ...))))

;; A function that is expanded where it is called, and can still be passed as a value.
(define-syntax define-inline
  (syntax-rules ()
    ((_ (name parameter ...) body)
     (define-syntax name (identifier-syntax (lambda (parameter ...) body))))))

(define pi 3.141592653589793)
(define-inline (square z) (* z z))

(define-inline (first items) (car items))
(define-inline (second items) (cadr items))
(define-inline (third items) (caddr items))
(define-inline (any test items) (exists test items))
(define-inline (sort items less?) (native-sort less? items))
(define-inline (fold f start items) (fold-left (lambda (result item) (f item result)) start items))
(define-inline (count test items) (fold-left (lambda (n item) (if (test item) (fx+ n 1) n)) 0 items))
(define-inline (append-map f items) (fold-right (lambda (item tail) (append (f item) tail)) '() items))

(define-inline (make-hash) (make-hashtable equal-hash equal?))
(define-inline (hash-set! table key value) (hashtable-set! table key value))
(define-inline (hash-has-key? table key) (hashtable-contains? table key))
(define-inline (hash-count table) (hashtable-size table))
(define-syntax hash-ref
  (syntax-rules ()
    ((_ table key) (hashtable-ref table key #f))
    ((_ table key default) (hashtable-ref table key default))))

