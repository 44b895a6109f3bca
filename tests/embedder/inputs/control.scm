; What leans on Steel's virtual machine: deep calls, continuations, errors, eval and garbage.
(define (depth n) (if (= n 0) 0 (+ 1 (depth (- n 1)))))
(forward (/ (depth 100000) 100000))
(left (call/cc (lambda (return) (with-copy (forward 2) (return 60)))))
(forward (guard (error (#t 3)) (car 0)))
(left (eval '(* 9 10)))
(forward (length (fold (lambda (n kept) (list n (make-vector 50 n))) '() (iota 20000))))
