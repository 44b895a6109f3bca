;;; Control

(define (%with-handlers handlers body)
  (let ((outer (%handlers)))
    (%handlers handlers)
    (let ((result (body)))
      (%handlers outer)
      result)))

(define (%raise-failure failure)
  (raise (%condition failure)))

;; (with-exception-handler handler body)
;; Calls the body, and calls the handler with anything that is raised meanwhile.
;; > (with-exception-handler (lambda (e) 10) (lambda () (+ 1 (raise-continuable 'more))))  => 11
(define (with-exception-handler handler body)
  (%raiser %raise-failure)
  (%with-handlers (cons (%callable handler 1) (%handlers)) body))

;; (raise-continuable object)
;; Calls the current handler with the object, and returns what the handler returns.
;; > (with-exception-handler (lambda (e) (* e 2)) (lambda () (raise-continuable 21)))  => 42
(define (raise-continuable object)
  (%unrepeatable)
  (%call-handler object))

(define (%call-handler object)
  (when (null? (%handlers))
    (%give-up (%failure-of object)))
  (let ((handler (car (%handlers))))
    (%with-handlers (cdr (%handlers)) (lambda () (handler object)))))

;; (raise object)
;; Raises an exception. Its handler must not return.
;; > (guard (e (#t e)) (raise 'stop))  => stop
(define (raise object)
  (%call-handler object)
  (%with-handlers (cdr (%handlers))
                  (lambda () (raise (if (error-object? object) object (%condition (%failure-of object)))))))

(define %error-type (%record-type 'error '(message irritants failure) #f))

(define (%condition failure)
  (%record %error-type (%failure-message failure) '() failure))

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
        (raise (%record %error-type message irritants (%failure (string-join words)))))))

;; (assert test)
;; Raises an error if the test is false.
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
     (%guard-or-reraise (lambda (name reraise) (cond clause ... (else (reraise)))) (lambda () body ...)))))

(define (%guard handler body)
  (%catching (lambda (object leave) (leave (lambda () (handler object)))) body))

; If no clause matches, the object is raised again where it was first raised.
(define (%guard-or-reraise handler body)
  (%catching (lambda (object leave)
               (call/cc (lambda (return) (leave (lambda () (handler object return)))))
               (%call-handler object))
             body))

; The handler leaves with a function, which gives the value in the body's stead.
(define (%catching handler body)
  ((call/cc
    (lambda (leave)
      (let ((result (with-exception-handler (lambda (object) (handler object leave)) body)))
        (lambda () result))))))

;; (with-handler handler body ...)
;; Runs the body. If it raises, returns the handler's value for what was raised.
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
