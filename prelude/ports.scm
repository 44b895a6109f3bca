;;; Input and output

; The standard ports are in the machine's registers.
(define (%port-parameter register)
  (%parameter-object (lambda (port) (if (port? port) port (%expected "a port" port)))
                     (lambda () (%register register))
                     (lambda (port) (%set-register! register port))))

;; (current-input-port)
;; The parameter for the port that is read by default. It starts empty: a script takes its input through `define-param`.
;; > (read-char (current-input-port))  => #<eof>
(define current-input-port (%port-parameter 3))

;; (current-output-port)
;; The parameter for the port that is written by default.
;; > (display "hello" (current-output-port))
(define current-output-port (%port-parameter 4))

;; (current-error-port)
;; The parameter for standard error.
;; > (output-port? (current-error-port))  => #t
(define current-error-port (%port-parameter 5))

;; (read-bytevector! target [port] [start] [end])
;; Reads bytes into the target, and returns their number.
;; > (read-bytevector! (make-bytevector 4) (open-input-bytevector #u8(1 2)))  => 2
(define (read-bytevector! target (port (current-input-port)) (start 0) (end (bytevector-length target)))
  (let ((bytes (read-bytevector (- end start) port)))
    (if (eof-object? bytes)
        bytes
        (begin (bytevector-copy! target start bytes) (bytevector-length bytes)))))

;; (call-with-port port function)
;; Calls the function with the port, and then closes it.
;; > (call-with-port (open-input-string "12") read)  => 12
(define (call-with-port port function)
  (let ((result (function port)))
    (close-port port)
    result))

;; (call-with-input-file path function)
;; Calls the function with a port that reads the file.
;; > (car (call-with-input-file "leaf.scm" read))  => define
(define (call-with-input-file path function)
  (call-with-port (open-input-file path) function))

;; (with-input-from-file path body)
;; Calls the body with the file as the current input port.
;; > (car (with-input-from-file "leaf.scm" read))  => define
(define (with-input-from-file path body)
  (parameterize ((current-input-port (open-input-file path))) (body)))

;; (call-with-output-string function)
;; What the function writes to the port that it is given.
;; > (call-with-output-string (lambda (port) (write "a" port)))  => "\"a\""
(define (call-with-output-string function)
  (let ((port (open-output-string)))
    (function port)
    (get-output-string port)))

;; (with-output-to-string body)
;; What the body prints.
;; > (with-output-to-string (lambda () (display 1/2)))  => "1/2"
(define (with-output-to-string body)
  (call-with-output-string (lambda (port) (parameterize ((current-output-port port)) (body)))))

;; (displayln value ...)
;; Displays the values with spaces between, and ends the line.
;; > (displayln "depth" 8)
(define (displayln . items)
  (display (string-join (map (lambda (item) (format "~a" item)) items)))
  (newline))

;; (format text value ...)
;; The text with each `~a` replaced by a value as displayed, `~s` as written, and `~%` by a line end.
;; > (format "leaf-~a.svg" 3)  => "leaf-3.svg"
(define (format text . items)
  (case text
    ((#f) (apply format items))
    ((#t) (display (apply format items)))
    (else (%format text items))))

;; (printf text value ...)
;; Displays what `format` returns.
;; > (printf "depth ~a~%" 8)
(define (printf text . items)
  (display (apply format text items)))
