;; Carves mazes by backtracking, and adds up their dead ends and the lengths of their solutions.

(define mazes 20)
(define columns 120)
(define rows 100)

(define seed 42)
(define (random-below n)
  (set! seed (modulo (* 16807 seed) 2147483647))
  (modulo seed n))

(define (pick items) (list-ref items (random-below (length items))))

;; A cell is a list of its column and row.
(define (neighbours cell)
  (let ((x (first cell)) (y (second cell)))
    (list (list (+ x 1) y) (list x (+ y 1)) (list (- x 1) y) (list x (- y 1)))))

(define (inside? cell)
  (and (< -1 (first cell) columns) (< -1 (second cell) rows)))

;; A maze is a table from each cell to the cells that it opens onto.
(define (carve)
  (define maze (make-hash))
  (define (link! from to)
    (hash-set! maze from (cons to (hash-ref maze from '()))))
  (define (fresh? cell)
    (and (inside? cell) (not (hash-has-key? maze cell))))
  (let loop ((stack (list '(0 0))))
    (unless (null? stack)
      (let* ((here (car stack))
             (choices (filter fresh? (neighbours here))))
        (if (null? choices)
            (loop (cdr stack))
            (let ((next (pick choices)))
              (link! here next)
              (link! next here)
              (loop (cons next stack)))))))
  maze)

;; Floods the maze from one corner, and gives the number of steps to the opposite one.
(define (solve maze)
  (let ((distances (make-hash)))
    (let flood ((frontier '((0 0))) (steps 0))
      (when (pair? frontier)
        (for-each (lambda (cell) (hash-set! distances cell steps)) frontier)
        (flood (filter (lambda (cell) (not (hash-has-key? distances cell)))
                       (append-map (lambda (cell) (hash-ref maze cell)) frontier))
               (+ steps 1))))
    (hash-ref distances (list (- columns 1) (- rows 1)))))

(define all-cells
  (append-map (lambda (y) (map (lambda (x) (list x y)) (iota columns))) (iota rows)))

(define (dead-ends maze)
  (count (lambda (cell) (= 1 (length (hash-ref maze cell)))) all-cells))

(let tally ((n 0) (cells 0) (ends 0) (steps 0))
  (if (< n mazes)
      (let ((maze (carve)))
        (tally (+ n 1) (+ cells (hash-count maze)) (+ ends (dead-ends maze)) (+ steps (solve maze))))
      (for-each display (list cells " " ends " " steps "\n"))))
