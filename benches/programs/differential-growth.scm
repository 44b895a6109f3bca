;; Grows a closed curve whose nodes cling to their neighbours and push the rest away, and measures it.

(define steps 128)
(define reach 12)
(define max-edge 5)
(define attraction 0.1)
(define repulsion 0.6)

(define-record-type node
  (make-node x y vx vy)
  node?
  (x node-x set-node-x!)
  (y node-y set-node-y!)
  (vx node-vx set-node-vx!)
  (vy node-vy set-node-vy!))

(define (distance a b)
  (let ((dx (- (node-x a) (node-x b)))
        (dy (- (node-y a) (node-y b))))
    (sqrt (+ (* dx dx) (* dy dy)))))

;; Speeds a up toward b, or away from it if the strength is negative.
(define (pull! a b strength)
  (set-node-vx! a (+ (node-vx a) (* strength (- (node-x b) (node-x a)))))
  (set-node-vy! a (+ (node-vy a) (* strength (- (node-y b) (node-y a))))))

(define (repel! a nodes)
  (for-each (lambda (b)
              (unless (eq? a b)
                (let ((d (distance a b)))
                  (when (< 0 d reach)
                    (pull! a b (/ (* repulsion (- (/ d reach) 1)) d))))))
            nodes))

(define (advance! n)
  (set-node-x! n (+ (node-x n) (node-vx n)))
  (set-node-y! n (+ (node-y n) (node-vy n)))
  (set-node-vx! n (* 0.5 (node-vx n)))
  (set-node-vy! n (* 0.5 (node-vy n))))

(define (rotate nodes) (append (cdr nodes) (list (car nodes))))

(define (split-edge a b)
  (if (> (distance a b) max-edge)
      (list a (make-node (/ (+ (node-x a) (node-x b)) 2) (/ (+ (node-y a) (node-y b)) 2) 0 0))
      (list a)))

(define (grow nodes)
  (let ((nexts (rotate nodes)))
    (for-each (lambda (a b) (pull! a b attraction) (pull! b a attraction)) nodes nexts)
    (for-each (lambda (a) (repel! a nodes)) nodes)
    (for-each advance! nodes)
    (apply append (map split-edge nodes nexts))))

(define start
  (map (lambda (p) (make-node (car p) (cadr p) 0 0))
       '((6.1 0.3) (4.2 4.5) (-0.4 5.8) (-4.6 3.9) (-6.3 -0.2) (-3.8 -4.4) (0.5 -6.2) (4.4 -3.7))))

(define curve
  (do ((i 0 (+ i 1))
       (nodes start (grow nodes)))
      ((= i steps) nodes)))

(display (length curve))
(display " ")
(display (exact (round (apply + (map distance curve (rotate curve))))))
(newline)
