;;; Conditions and loops

;; (repeat count body ...)
;; Runs the body that many times.
;; Search: loop, star, hexagon
;; > (repeat (* 2 2) (forward 1) (left 90)) (position)  => (0.0 0.0)
(define-syntax repeat
  (syntax-rules ()
    ((_ count) (begin (%times count) (%no-body)))
    ((_ count body ...) (dotimes (round count) body ...))))

;; (dotimes (name count) body ...)
;; Runs the body with the name bound to 0, 1, and so on up to one less than the count.
;; Search: loop, counter
;; > (dotimes (i 4) (forward i)) (position)  => (6.0 0.0)
(define-syntax dotimes
  (syntax-rules ()
    ((_ (name count) body ...)
     (let ((end (%times count)))
       (let again ((done 0))
         (when (< done end)
           (let ((name done)) (begin) body ...)
           (again (+ done 1))))))))

;; (while test body ...)
;; Runs the body again and again, as long as the test is true.
;; Search: loop
;; > (define size 1) (while (< size 50) (forward size) (set! size (* 2 size))) size  => 64
(define-syntax while
  (syntax-rules ()
    ((_ test body ...)
     (let again ()
       (when test body ... (again))))))

;; (for ((name sequence) ...) body ...)
;; Runs the body for each item of a range, list, vector or string; a count stands for `(in-range count)`.
;; Several sequences advance together. Among them, `#:when test` and `#:unless test` skip items, and `#:break test` stops.
;; Search: loop, iterate, grid
;; > (for ((size '(1 2 3)) (angle (in-range 90 360 90))) (forward size) (left angle)) (position)  => (1.0 -1.0)
(define-syntax for
  (syntax-rules ()
    ((_ (clause ...) first body ...) (%fold together () (clause ...) (%body first body ... (begin))))))

;; (for* ((name sequence) ...) body ...)
;; Like `for`, with each sequence run in full for every item of those before it.
;; > (for* ((x 3) (y 2)) (goto x y)) (scene-segment-count)  => 6
(define-syntax for*
  (syntax-rules ()
    ((_ (clause ...) first body ...) (%fold nested () (clause ...) (%body first body ... (begin))))))

;; (for/list ((name sequence) ...) body ...)
;; Like `for`, and returns a list of the body's values.
;; > (for/list ((n 6) #:when (odd? n)) (* n n))  => (1 9 25)
(define-syntax for/list
  (syntax-rules ()
    ((_ (clause ...) first body ...)
     (reverse (%fold together ((found '())) (clause ...) (cons (%body first body ...) found))))))

;; (for*/list ((name sequence) ...) body ...)
;; Like `for*`, and returns a list of the body's values.
;; > (for*/list ((x 2) (y "ab")) (list x y))  => ((0 #\a) (0 #\b) (1 #\a) (1 #\b))
(define-syntax for*/list
  (syntax-rules ()
    ((_ (clause ...) first body ...)
     (reverse (%fold nested ((found '())) (clause ...) (cons (%body first body ...) found))))))

;; (for/fold ((total start) ...) ((name sequence) ...) body ...)
;; Like `for`, where the body gives the totals their next values. It returns their last ones.
;; > (for/fold ((sum 0)) ((n (in-list '(1 2 3)))) (+ sum n))  => 6
(define-syntax for/fold
  (syntax-rules ()
    ((_ ((total start) ...) (clause ...) first body ...)
     (%fold together ((total start) ...) (clause ...) (%body first body ...)))
    ((_ ((total start) ... #:result result) . rest)
     (receive (total ...) (for/fold ((total start) ...) . rest) result))))

;; (for*/fold ((total start) ...) ((name sequence) ...) body ...)
;; Like `for/fold`, with its sequences nested.
;; > (for*/fold ((sum 0)) ((x 3) (y 3)) (+ sum (* x y)))  => 9
(define-syntax for*/fold
  (syntax-rules ()
    ((_ ((total start) ...) (clause ...) first body ...)
     (%fold nested ((total start) ...) (clause ...) (%body first body ...)))
    ((_ ((total start) ... #:result result) . rest)
     (receive (total ...) (for*/fold ((total start) ...) . rest) result))))

(define-syntax %body
  (syntax-rules ()
    ((_ form ...) (let () (%statement form) ...))))

(define-syntax %statement
  (syntax-rules ()
    ((_ #:break) (%misplaced))
    ((_ #:final) (%misplaced))
    ((_ #:when) (%misplaced))
    ((_ #:unless) (%misplaced))
    ((_ form) form)))

(define-syntax %misplaced
  (syntax-rules ()
    ((_) (syntax-error "Frond's loops take #:when, #:unless and #:break only among their sequences, and no #:final"))))

; A loop is described by its manner, its flag for #:break, and each total with the value that it goes on from.
; The first sequences do not see the totals.
(define-syntax %fold
  (syntax-rules ()
    ((_ manner totals ((name sequence) . more) body)
     (let ((stopped #f))
       (%clauses (manner stopped . totals) () ((name sequence) . more) body)))
    ((_ manner ((total start) ...) clauses body)
     (let ((total start) ... (stopped #f))
       (%clauses (manner stopped (total total) ...) () clauses body)))))

; The second operand gathers the sequences that advance together.
(define-syntax %clauses
  (syntax-rules ()
    ((_ loop () () body) body)
    ((_ (manner stopped (total start) ...) () (#:when test . more) body)
     (if test (%clauses (manner stopped (total start) ...) () more body) (%totals total ...)))
    ((_ loop () (#:unless test . more) body)
     (%clauses loop () (#:when (not test) . more) body))
    ((_ (manner stopped . totals) () (#:break test . more) body)
     (%clauses (manner stopped . totals) () (#:when (begin (set! stopped test) (not stopped)) . more) body))
    ((_ loop () (#:final . more) body) (%misplaced))
    ((_ (manner . loop) (earlier ...) ((name sequence) . more) body)
     (%gather manner (manner . loop) (earlier ... (name items at sequence)) more body))
    ((_ loop () (other . more) body)
     (syntax-error "each name and its sequence have parentheses of their own, as in (for ((i 4)) ...), unlike" other))
    ((_ . operands) (%walk . operands))))

(define-syntax %gather
  (syntax-rules (nested together)
    ((_ nested . operands) (%walk . operands))
    ((_ together . operands) (%clauses . operands))))

(define-syntax %walk
  (syntax-rules ()
    ((_ (manner stopped (total start) ...) ((name items at sequence) ...) more body)
     (let ((items (%sequence sequence)) ...)
       (let again ((at (%first-place items)) ... (total start) ...)
         (if (and (not stopped) (%has-item? items at) ...)
             (%with-totals (total ...)
                           (let ((name (%item items at)) ...)
                             (%clauses (manner stopped (total total) ...) () more body))
                           (again (%next-place items at) ... total ...))
             (%totals total ...)))))))

(define-syntax %totals
  (syntax-rules ()
    ((_) (begin))
    ((_ total ...) (values total ...))))

(define-syntax %with-totals
  (syntax-rules ()
    ((_ () step then) (begin step then))
    ((_ (total) step then) (let ((total step)) then))
    ((_ totals step then) (receive totals step then))))

; A place in a list is a pair, in a range it is the number itself, and otherwise it is an index.
(define %range (%record-type 'range '(start end step) #t))

(define (%sequence items)
  (cond ((or (%record? %range items) (vector? items) (string? items) (list? items)) items)
        ((and (integer? items) (>= items 0)) (%record %range 0 items 1))
        (else (%expected "a range, a list, a vector, a string or a count" items))))

(define (%first-place items)
  (cond ((%record? %range items) (%record-ref %range items 0))
        ((or (pair? items) (null? items)) items)
        (else 0)))

(define-syntax %has-item?
  (syntax-rules ()
    ((_ items at)
     (cond ((%record? %range items)
            (if (< (%record-ref %range items 2) 0) (> at (%record-ref %range items 1)) (< at (%record-ref %range items 1))))
           ((vector? items) (< at (vector-length items)))
           ((string? items) (< at (string-length items)))
           (else (pair? at))))))

(define-syntax %item
  (syntax-rules ()
    ((_ items at)
     (cond ((%record? %range items) at)
           ((pair? at) (car at))
           ((vector? items) (vector-ref items at))
           (else (string-ref items at))))))

(define-syntax %next-place
  (syntax-rules ()
    ((_ items at)
     (cond ((%record? %range items) (+ at (%record-ref %range items 2)))
           ((pair? at) (cdr at))
           (else (+ at 1))))))

;; (in-range [start] end [step])
;; For `for`: the numbers from the start, or 0, up to the end. With a negative step they go down.
;; > (for/list ((n (in-range 3 0 -1))) n)  => (3 2 1)
(define (in-range start (end #f) (step 1))
  (cond ((not (real? start)) (%expected "a number" start))
        ((not (and (real? step) (not (zero? step)))) (%expected "a step other than 0" step))
        ((not end) (%record %range 0 start step))
        ((real? end) (%record %range start end step))
        (else (%expected "a number" end))))

;; (in-naturals [start])
;; For `for`: the whole numbers from the start, or 0, without end.
;; > (for/list ((n (in-naturals 1)) (letter '(a b))) (cons n letter))  => ((1 . a) (2 . b))
(define (in-naturals (start 0))
  (in-range start +inf.0))

;; (in-list|in-vector|in-string items)
;; For `for`: the items in turn.
;; > (for/list ((n (in-vector #(1 2)))) (- n))  => (-1 -2)
(define (in-list items)
  (if (number? items) (%expected "a list, a vector or a string" items) (%sequence items)))
