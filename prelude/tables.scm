;;; Hash tables

; A table is a vector of association lists, which is doubled as it fills.
(define %table-type (%record-type 'hash-table '(buckets count) #f))

(define (%buckets table)
  (%record-ref %table-type table 0))

(define (%entry table key)
  (let ((buckets (%buckets table)))
    (let next ((pairs (vector-ref buckets (%hash key (vector-length buckets)))))
      (cond ((null? pairs) #f)
            ((equal? key (caar pairs)) (car pairs))
            (else (next (cdr pairs)))))))

(define (%update-bucket! buckets key change)
  (let ((index (%hash key (vector-length buckets))))
    (vector-set! buckets index (change (vector-ref buckets index)))))

;; (make-hash|make-hash-table)
;; A new, empty table whose keys are compared with `equal?`.
;; > (hash-count (make-hash))  => 0
(define (make-hash)
  (%record %table-type '(0 1) (make-vector 16 '()) 0))

;; (hash-count table)
;; The number of keys.
;; > (define t (make-hash)) (hash-set! t 'a 1) (hash-set! t 'a 2) (hash-count t)  => 1
(define (hash-count table)
  (%record-ref %table-type table 1))

;; (hash-ref|hash-table-ref/default table key [default])
;; The key's value, or else the default, or its value if it is a function.
;; > (hash-ref (make-hash) 'a 0)  => 0
(define (hash-ref table key . default)
  (cond ((%entry table key) => cdr)
        ((null? default) (%refuse (format "found no key ~a" (%glimpse key))))
        ((procedure? (car default)) ((car default)))
        (else (car default))))

;; (hash-has-key? table key)
;; Whether the key has a value.
;; > (hash-has-key? (make-hash) 'a)  => #f
(define (hash-has-key? table key)
  (pair? (%entry table key)))

;; (hash-set!|hash-table-set! table key value)
;; Gives the key a value.
;; > (define t (make-hash)) (hash-set! t '(1 2) 'x) (hash-ref t (list 1 2))  => x
(define (hash-set! table key value)
  (define (add! pair)
    (%update-bucket! (%buckets table) (car pair) (lambda (pairs) (cons pair pairs))))
  (hash-remove! table key)
  (when (> (hash-count table) (vector-length (%buckets table)))
    (let ((pairs (hash->list table)))
      (%record-set! %table-type table 0 (make-vector (* 4 (hash-count table)) '()))
      (for-each add! pairs)))
  (add! (cons key value))
  (%record-set! %table-type table 1 (+ (hash-count table) 1)))

;; (hash-remove! table key)
;; Takes the key out.
;; > (define t (make-hash)) (hash-set! t 'a 1) (hash-remove! t 'a) (hash-count t)  => 0
(define (hash-remove! table key)
  (when (%entry table key)
    (%update-bucket! (%buckets table) key (lambda (pairs) (alist-delete key pairs)))
    (%record-set! %table-type table 1 (- (hash-count table) 1))))

;; (hash->list table)
;; The keys and values as pairs, in no particular order.
;; > (define t (make-hash)) (hash-set! t 'a 1) (hash->list t)  => ((a . 1))
(define (hash->list table)
  (concatenate (vector->list (%buckets table))))
