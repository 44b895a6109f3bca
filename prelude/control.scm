;;; Control

;; (apply function argument ... list)
;; Calls the function with the list's items as its last arguments.
;; > (apply + 1 '(2 3))  => 6
(define (apply function first . more)
  (let ((arguments (if (null? more) first (%apply cons* first more))))
    (%apply (%callable function (length arguments)) arguments)))

;; (call-with-values producer consumer)
;; Calls the consumer with the values that the producer gives.
;; > (call-with-values (lambda () (list 1 2)) list)  => ((1 2))
(define (call-with-values producer consumer)
  (apply consumer (%listed-values (producer))))

; The dynamic-wind bodies that are running, innermost first, as pairs of their two guards.
(define %winders '())

; The exception handlers that are installed, innermost first.
(define %handlers '())

;; (dynamic-wind before body after)
;; Calls the three functions in turn, and calls `before` and `after` whenever a continuation enters or leaves the body.
;; > (call/cc (lambda (k) (dynamic-wind pen-up (lambda () (k 'out)) pen-down)))  => out
(define (dynamic-wind before body after)
  (before)
  (set! %winders (cons (cons before after) %winders))
  (let ((result (body)))
    (set! %winders (cdr %winders))
    (after)
    result))

(define (%rewind target)
  (cond ((and (null? %winders) (null? target)))
        ((and (pair? %winders) (pair? target) (eq? (car %winders) (car target))))
        ((>= (length %winders) (length target))
         (let ((after (cdar %winders)))
           (set! %winders (cdr %winders))
           (after)
           (%rewind target)))
        (else (%rewind (cdr target))
              ((caar target))
              (set! %winders target))))

; The prompt calls this after an error.
(define (%recover)
  (set! %handlers '())
  (%rewind '()))

;; (call/cc|call-with-current-continuation|call/ec|call-with-escape-continuation function)
;; Calls the function with a way back to this point. Going back also undoes the turtle's scopes.
;; > (call/cc (lambda (k) (with-copy (forward 1) (k #f)))) (position)  => (0.0 0.0)
(define (call/cc function)
  (let ((winders %winders) (handlers %handlers) (depths (%depths)))
    (%call/cc
     (lambda (resume)
       (define (continuation . results)
         (%rewind winders)
         (set! %handlers handlers)
         (%return-to (car depths) (cdr depths))
         (resume (%apply values results)))
       (if (null? handlers)
           (function continuation)
           (%watching (lambda () (function continuation))))))))

; Raises a primitive's error within the body as an exception. Steel unwinds to the nearest catch
; first, and loses any continuation that it passes, so there is a catch inside each of those.
(define (%watching body)
  (%catch (lambda (caught) (raise (%condition (%caught caught (pair? %handlers)))))
          body))

(define (%with-handlers handlers body)
  (let ((outer %handlers))
    (set! %handlers handlers)
    (let ((result (%watching body)))
      (set! %handlers outer)
      result)))

;; (with-exception-handler handler body)
;; Calls the body, and calls the handler with anything that is raised meanwhile.
;; > (with-exception-handler (lambda (e) 10) (lambda () (+ 1 (raise-continuable 'more))))  => 11
(define (with-exception-handler handler body)
  (%with-handlers (cons (%callable handler 1) %handlers) (lambda () (body))))

;; (raise-continuable object)
;; Calls the current handler with the object, and gives what the handler gives.
;; > (with-exception-handler (lambda (e) (* e 2)) (lambda () (raise-continuable 21)))  => 42
(define (raise-continuable object)
  (when (null? %handlers)
    (%give-up (%failure-of object)))
  (let ((handler (car %handlers)))
    (%with-handlers (cdr %handlers) (lambda () (handler object)))))

;; (raise object)
;; Hands the object to the current handler, which must not return.
;; > (guard (e (#t e)) (raise 'stop))  => stop
(define (raise object)
  (raise-continuable object)
  (%with-handlers (cdr %handlers)
                  (lambda () (raise (if (error-object? object) object (%condition (%failure-of object)))))))

(define %error-type (%record-type 'error '(message irritants failure) #f))

(define (%condition failure)
  (%record %error-type '(0 1 2) (%failure-message failure) '() failure))

(define (%failure-of object)
  (if (error-object? object)
      (%record-ref %error-type object 2)
      (%failure (format "the script raised ~a, and nothing caught it" (%describe object)))))

; An error that points at a place noted earlier by %here.
(define (%fail-at place . words)
  (raise (%condition (%failure (apply format words) place))))

(define (%here)
  (%place))

;; (error message irritant ...)
;; Stops the script with a message, unless something handles it.
;; > (guard (e (#t (error-object-irritants e))) (error "too deep:" 13))  => (13)
(define (error message . irritants)
  (if (and (symbol? message) (pair? irritants) (string? (car irritants)))
      (apply error (format "~a: ~a" message (car irritants)) (cdr irritants))
      (let ((words (cons (format "~a" message) (map %glimpse irritants))))
        (raise (%record %error-type '(0 1 2) message irritants (%failure (string-join words)))))))

;; (assert test)
;; Gives an error if the test is false.
;; > (assert (< 1 2))
(define (assert test . message)
  (unless test
    (apply error "this assertion does not hold" message)))

;; (guard (name clause ...) body ...)
;; Runs the body. If it raises, the name is bound to what was raised, and the clauses are tried as in `cond`.
;; > (guard (e ((error-object? e) 'caught)) (forward "far"))  => caught
(define-syntax guard
  (syntax-rules (else)
    ((_ (name clause ... (else last ...)) body ...)
     (%guard (lambda (name) (cond clause ... (else last ...))) (lambda () body ...)))
    ((_ (name clause ...) body ...)
     (guard (name clause ... (else (raise-continuable name))) body ...))))

(define (%guard handler body)
  ((call/cc
    (lambda (leave)
      (let ((result (with-exception-handler (lambda (object) (leave (lambda () (handler object)))) body)))
        (lambda () result))))))

;; (with-handler handler body ...)
;; Runs the body. If it raises, gives the handler's value for what was raised.
;; > (with-handler (lambda (e) 'caught) (car '()))  => caught
(define-syntax with-handler
  (syntax-rules ()
    ((_ handler body ...) (%guard handler (lambda () body ...)))))

;; (error-object?|error? value)
;; Whether the value came from `error` or from a built-in function's error.
;; > (error-object? 'stop)  => #f
(define (error-object? value)
  (%record? %error-type value))

;; (error-object-message error)
;; The error's message.
;; > (guard (e (#t (error-object-message e))) (/ 1 0))  => "/ cannot divide by zero"
(define (error-object-message object)
  (%record-ref %error-type object 0))

;; (error-object-irritants error)
;; The values that `error` was given after the message.
;; > (guard (e (#t (error-object-irritants e))) (error "bad:" 1 2))  => (1 2)
(define (error-object-irritants object)
  (%record-ref %error-type object 1))

;; (file-error? value)
;; Whether the value is an error from opening a file.
;; > (guard (e (#t (file-error? e))) (open-input-file "missing.txt"))  => #t
(define (file-error? value)
  (%error-about? value "cannot read "))

;; (read-error? value)
;; Whether the value is an error from `read`.
;; > (guard (e (#t (read-error? e))) (read (open-input-string ")")))  => #t
(define (read-error? value)
  (%error-about? value "read found a fault"))

(define (%error-about? value opening)
  (and (error-object? value)
       (let ((message (%failure-message (%failure-of value))))
         (string=? opening (substring message 0 (min (string-length opening) (string-length message)))))))

;; (make-parameter value [convert])
;; A function that gives its value, which `parameterize` changes for a while and an argument sets.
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

(define (%parameterize parameters given body)
  (let ((others (map (lambda (parameter value) (parameter '%convert value)) parameters given)))
    (define (swap!)
      (set! others (map (lambda (parameter value) (parameter '%swap value)) parameters others)))
    (dynamic-wind swap! body swap!)))

; A promise holds a vector of whether it is done, and its value or how to get the next promise.
(define %promise-type (%record-type 'promise '(state) #f))

(define (%promise done? content)
  (%record %promise-type '(0) (vector done? content)))

;; (delay expression)
;; A promise to evaluate the expression when `force` first asks.
;; > (force (delay (+ 1 2)))  => 3
(define-syntax delay
  (syntax-rules ()
    ((_ expression) (delay-force (%promise #t expression)))))

;; (delay-force expression)
;; Like `delay`, for an expression that gives a promise. A chain of them takes no stack.
;; > (force (delay-force (delay 3)))  => 3
(define-syntax delay-force
  (syntax-rules ()
    ((_ expression) (%promise #f (lambda () expression)))))

;; (make-promise value)
;; A promise that is already kept.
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

; Hands a request to the expander. The continuation is returned before the machine is paused,
; because Steel makes it resumable only then.
(define (%ask request)
  (let ((answer (%call/cc (lambda (resume) (vector resume)))))
    (cond ((vector? answer) (%pause request (vector-ref answer 0)))
          ((%failure? answer) (raise (%condition answer)))
          (else answer))))

;; (eval datum [environment])
;; Evaluates the datum at the script's top level.
;; > (eval '(* 6 7) (interaction-environment))  => 42
(define (eval datum . environment)
  ((%ask datum)))

;; (interaction-environment|environment|scheme-report-environment|null-environment specifier ...)
;; Stands for the script's top level, the only environment there is.
;; > (eval 'pi (environment '(scheme base)))  => 3.141592653589793
(define (interaction-environment . specifiers)
  'top-level)

;; (load path)
;; Runs a file beside the script, each time that it is called.
;; > (load "leaf.scm") (leaf)
(define (load path . environment)
  (fold (lambda (form last) (eval form)) (begin) (%ask (%source path))))

(define %symbols-made 0)

;; (gensym)
;; A new symbol, for a name that `define-macro` must keep to itself.
;; > (eq? (gensym) (gensym))  => #f
(define (gensym . prefix)
  (set! %symbols-made (+ %symbols-made 1))
  (string->symbol (format "symbol ~a" %symbols-made)))
