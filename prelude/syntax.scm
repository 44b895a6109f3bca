;;; Conditions and loops

;; (when test body ...)
;; Runs the body if the test is true.
;; Search: base case
;; > (when (> 2 1) (forward 1) 'done)  => done
(define-syntax when
  (syntax-rules ()
    ((_ test body ...) (if test (begin body ...)))))

;; (unless test body ...)
;; Runs the body if the test is false.
;; > (unless (> 1 2) 'done)  => done
(define-syntax unless
  (syntax-rules ()
    ((_ test body ...) (if test (begin) (begin body ...)))))

;; (case key ((datum ...) body ...) ... (else body ...))
;; Runs the first clause that lists the key's value. `((datum ...) => f)` hands the value to `f`.
;; > (case 'G ((F G) 'draw) (else 'skip))  => draw
(define-syntax case
  (syntax-rules ()
    ((_ key clause ...) (let ((value key)) (%case value clause ...)))))

(define-syntax %case
  (syntax-rules (else =>)
    ((_ value) (begin))
    ((_ value (test => receiver) clause ...) (%case value (test (receiver value)) clause ...))
    ((_ value (else body ...)) (begin body ...))
    ((_ value ((datum ...) body ...) clause ...)
     (if (or (%same? value 'datum) ...) (begin body ...) (%case value clause ...)))
    ((_ value other clause ...)
     (syntax-error "a clause of case starts with a list of values, as in ((1 2) ...), unlike" other))))

;; (do ((name start [step]) ...) (test result ...) body ...)
;; Runs the body and steps the variables until the test is true, and returns the last result.
;; > (do ((i 0 (+ i 1)) (sum 0 (+ sum i))) ((= i 5) sum))  => 10
(define-syntax do
  (syntax-rules ()
    ((_ ((name start step ...) ...) (test result ...) body ...)
     (let again ((name start) ...)
       (if test
           (begin result ...)
           (begin body ... (again (begin name step ...) ...)))))))

;;; Definitions

;; (case-lambda ((parameter ...) body ...) ...)
;; A function that runs the first clause whose parameters fit its arguments.
;; > ((case-lambda ((a) 'one) ((a . more) 'several)) 1 2)  => several
(define-syntax case-lambda
  (syntax-rules ()
    ((_ (parameters body ...) ...) (%overloaded (list (lambda parameters body ...) ...)))))

(define (%overloaded clauses)
  (define (clause-for count)
    (or (find (lambda (clause) (%accepts? clause count)) clauses)
        (lambda arguments (%refuse (format "has no clause for ~a arguments" count)))))
  (let ((one (clause-for 1)) (two (clause-for 2)) (three (clause-for 3)))
    (lambda ((a (%nothing)) (b (%nothing)) (c (%nothing)) . more)
      (cond ((%missing? a) ((clause-for 0)))
            ((%missing? b) (one a))
            ((%missing? c) (two a b))
            ((null? more) (three a b c))
            (else (%apply (clause-for (+ 3 (length more))) (cons* a b c more)))))))

;; (define-syntax-rule (name pattern ...) template)
;; Defines a hygienic macro that has one pattern.
;; > (define-syntax-rule (twice e) (list e e)) (twice 1)  => (1 1)
(define-syntax define-syntax-rule
  (syntax-rules ()
    ((_ (name . pattern) template) (define-syntax name (syntax-rules () ((_ . pattern) template))))))

;; (receive (name ...) expression body ...)
;; Binds the names to the expression's values.
;; > (receive (q . more) (floor/ 7 2) (list q more))  => (3 (1))
(define-syntax receive
  (syntax-rules ()
    ((_ names expression body ...) (%spread expression (lambda names body ...)))))

(define (%spread result receiver)
  (if (%accepts? receiver (%value-count result))
      (%apply-values receiver result)
      (%refuse (format "got the wrong number of values: ~a" (%value-count result)))))

;; (let-values (((name ...) expression) ...) body ...)
;; Like `let`, for expressions that give several values.
;; > (let-values (((q r) (floor/ 7 2))) (list q r))  => (3 1)
(define-syntax let-values
  (syntax-rules ()
    ((_ ((names expression) ...) body ...) (%let-values ((names expression) ...) () body ...))))

(define-syntax %let-values
  (syntax-rules ()
    ((_ () bindings body ...) (let*-values bindings body ...))
    ((_ ((names expression) more ...) (binding ...) body ...)
     (let ((result expression))
       (%let-values (more ...) (binding ... (names result)) body ...)))))

;; (let*-values (((name ...) expression) ...) body ...)
;; Like `let*`, for expressions that give several values.
;; > (let*-values (((a b) (values 1 2)) ((c) (+ a b))) c)  => 3
(define-syntax let*-values
  (syntax-rules ()
    ((_ () body ...) (let () body ...))
    ((_ ((names expression) more ...) body ...)
     (receive names expression (let*-values (more ...) body ...)))))

;; (define-values (name ...) expression)
;; Defines a name for each of the expression's values.
;; > (define-values (q r) (floor/ 7 2)) r  => 1
(define-syntax define-values
  (syntax-rules ()
    ((_ (name ...) expression) (%define-each (name ...) (receive (name ...) expression (list name ...))))
    ((_ (name ... . rest) expression)
     (%define-each (name ... rest) (receive (name ... . rest) expression (list name ... rest))))))

(define-syntax %define-each
  (syntax-rules ()
    ((_ () items) (let () items (begin)))
    ((_ (first name ...) items)
     (begin (define first items)
            (define name (let ((item (cadr first))) (set! first (cons (car first) (cddr first))) item))
            ...
            (set! first (car first))))))

;; (local (definition ...) body ...)
;; Makes the definitions for the body alone.
;; > (local [(define (twice x) (* 2 x))] (twice 4))  => 8
(define-syntax local
  (syntax-rules ()
    ((_ (definition ...) body ...) (let () definition ... body ...))))
