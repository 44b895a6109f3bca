;;; Control

;; (apply function argument ... list)
;; Calls the function with the list's items as its last arguments.
;; > (apply + 1 '(2 3))  => 6
(define (apply function first (second (%nothing)) . more)
  (%apply function (if (%missing? second) first (%apply cons* (cons* first second more)))))

;; (call-with-values producer consumer)
;; Calls the consumer with the values that the producer returns.
;; > (call-with-values (lambda () (list 1 2)) list)  => ((1 2))
(define (call-with-values producer consumer)
  (%apply-values consumer (producer)))

; The machine's registers: the dynamic-wind bodies that are running and the handlers that are installed,
; innermost first, and the function that raises a primitive's failure.
(define-syntax %winders (syntax-rules () ((_) (%register 0)) ((_ new) (%set-register! 0 new))))
(define-syntax %handlers (syntax-rules () ((_) (%register 1)) ((_ new) (%set-register! 1 new))))
(define-syntax %raiser (syntax-rules () ((_ new) (%set-register! 2 new))))

;; (dynamic-wind before body after)
;; Calls the three functions in turn, and calls `before` and `after` whenever a continuation enters or leaves the body.
;; > (call/cc (lambda (k) (dynamic-wind pen-up (lambda () (k 'out)) pen-down)))  => out
(define (dynamic-wind before body after)
  (before)
  (let ((outer (%winders)))
    (%winders (cons (vector (+ (%depth outer) 1) before after (%handlers) (%host-state)) outer))
    (let ((result (body)))
      (%winders outer)
      (after)
      result)))

(define (%depth winders)
  (if (null? winders) 0 (vector-ref (car winders) 0)))

; A guard runs in the setting of its dynamic-wind: outside the body, with the handlers and scopes of there.
(define (%run-guard winders which)
  (%winders (cdr winders))
  (%handlers (vector-ref (car winders) 3))
  (%restore-host-state! (vector-ref (car winders) 4))
  ((vector-ref (car winders) which)))

(define (%rewind target)
  (let ((current (%winders)))
    (cond ((eq? current target))
          ((>= (%depth current) (%depth target))
           (%run-guard current 2)
           (%rewind target))
          (else (%rewind (cdr target))
                (%run-guard target 1)
                (%winders target)))))

; The prompt calls this after an error.
(define (%recover)
  (%rewind '()))

;; (call/cc|call-with-current-continuation|call/ec|call-with-escape-continuation function)
;; Calls the function with the current continuation. Calling that returns to this point, and restores the turtle's
;; scopes.
;; > (call/cc (lambda (k) (with-copy (forward 1) (k #f)))) (position)  => (0.0 0.0)
(define (call/cc function)
  (let ((winders (%winders)) (handlers (%handlers)) (scopes (%host-state)))
    (%with-frames
     (lambda (frames)
       (function (lambda results
                   (%rewind winders)
                   (%handlers handlers)
                   (%restore-host-state! scopes)
                   (%resume frames (%apply values results))))))))

;; (make-parameter value [convert])
;; A function that returns its value, which `parameterize` changes for a while and an argument sets.
;; > (define size (make-parameter 1)) (size 2) (size)  => 2
(define (make-parameter initial (convert (lambda (value) value)))
  (let ((value (convert initial)))
    (%parameter-object convert (lambda () value) (lambda (new) (set! value new)))))

(define (%parameter-object convert get put!)
  (lambda arguments
    (cond ((null? arguments) (get))
          ((null? (cdr arguments)) (put! (convert (car arguments))))
          ((eq? (car arguments) '%convert) (convert (cadr arguments)))
          (else (let ((old (get))) (put! (cadr arguments)) old)))))

;; (parameterize ((parameter value) ...) body ...)
;; Gives the parameters new values while the body runs.
;; > (define size (make-parameter 1)) (list (parameterize ((size 5)) (size)) (size))  => (5 1)
(define-syntax parameterize
  (syntax-rules ()
    ((_ ((parameter value) ...) body ...)
     (%parameterize (list parameter ...) (list value ...) (lambda () body ...)))))

;; A limit can stop a session's call at any step, even in a guard. So the values change within the body, and the guard
;; finishes whatever is left to do.
(define (%parameterize parameters given body)
  (let ((inner (map (lambda (parameter value) (parameter '%convert value)) parameters given))
        (outer '())
        (state 'new))
    (define (current) (map (lambda (parameter) (parameter)) parameters))
    (define (put! all) (for-each (lambda (parameter value) (parameter '%swap value)) parameters all))
    (define (enter!) (set! state 'inside) (put! inner))
    (define (leave!)
      (when (eq? state 'inside) (set! inner (current)) (set! state 'leaving))
      (when (eq? state 'leaving) (put! outer) (set! state 'left)))
    (dynamic-wind (lambda () (set! outer (current)) (when (eq? state 'left) (enter!)))
                  (lambda () (enter!) (let ((result (body))) (leave!) result))
                  leave!)))

; A promise holds a vector of whether it is done, and its value or how to get the next promise.
(define %promise-type (%record-type 'promise '(state) #f))

(define (%promise done? content)
  (%record %promise-type (vector done? content)))

;; (delay expression)
;; A promise to evaluate the expression when `force` first asks.
;; > (force (delay (+ 1 2)))  => 3
(define-syntax delay
  (syntax-rules ()
    ((_ expression) (delay-force (%promise #t expression)))))

;; (delay-force expression)
;; Like `delay`, for an expression that returns a promise. A chain of them takes no stack.
;; > (force (delay-force (delay 3)))  => 3
(define-syntax delay-force
  (syntax-rules ()
    ((_ expression) (%promise #f (lambda () expression)))))

;; (make-promise value)
;; A promise that already has its value.
;; > (force (make-promise 3))  => 3
(define (make-promise value)
  (if (promise? value) value (%promise #t value)))

;; (promise? value)
;; Whether the value is a promise.
;; > (promise? (delay 1))  => #t
(define (promise? value)
  (%record? %promise-type value))

;; (force promise)
;; The promise's value, which is computed only once.
;; > (define p (delay (forward 1))) (force p) (force p) (scene-segment-count)  => 1
(define (force promise)
  (define (state-of promise) (%record-ref %promise-type promise 0))
  (cond ((not (promise? promise)) promise)
        ((vector-ref (state-of promise) 0) (vector-ref (state-of promise) 1))
        (else (let* ((next ((vector-ref (state-of promise) 1)))
                     (state (state-of promise)))
                (unless (vector-ref state 0)
                  (vector-copy! state 0 (state-of next))
                  (%record-set! %promise-type next 0 state))
                (force promise)))))

;; (eval datum [environment])
;; Evaluates the datum at the script's top level.
;; > (eval '(* 6 7) (interaction-environment))  => 42
(define (eval datum . environment)
  (%ask datum))

;; (interaction-environment|environment|scheme-report-environment|null-environment specifier ...)
;; Stands for the script's top level, the only environment there is.
;; > (eval 'pi (environment '(scheme base)))  => 3.141592653589793
(define (interaction-environment . specifiers)
  'top-level)

;; (load path)
;; Runs a file beside the script, each time that it is called.
;; > (load "leaf.scm") (leaf)
(define (load path . environment)
  (fold (lambda (form last) (eval form)) (begin) (%ask (%script path))))

(define %symbols-made 0)

;; (gensym)
;; A new symbol, for a name that `define-macro` must keep to itself.
;; > (eq? (gensym) (gensym))  => #f
(define (gensym . prefix)
  (set! %symbols-made (+ %symbols-made 1))
  (string->symbol (format "symbol ~a" %symbols-made)))
