; (check expression expected) prints a line for each failure. These files are portable, so that a
; real Scheme can vouch for the expected values.

(define checks 0)

(define (compare code thunk expected)
  (let ((got (call/cc (lambda (k) (with-exception-handler (lambda (e) (k 'raised)) thunk)))))
    (set! checks (+ checks 1))
    (unless (equal? got expected)
      (write (list code 'gave got 'not expected))
      (newline))))

(define-syntax check
  (syntax-rules ()
    ((_ expression expected) (compare 'expression (lambda () expression) 'expected))))

(define-syntax all
  (syntax-rules ()
    ((_ expression) (call-with-values (lambda () expression) list))))

(define (written value)
  (let ((port (open-output-string)))
    (write value port)
    (get-output-string port)))
