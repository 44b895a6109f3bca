;;; Lists

(define (%list given)
  (if (list? given) given (%expected "a list" given)))

; What a walk that has come to this end of the list gives: the result, unless the list is dotted.
(define (%ending end items result)
  (if (null? end) result (%expected "a list" items)))

; Whether every list has another item. One that has run out must have been a proper list.
(define (%all-pairs? rests lists)
  (let next ((rests rests) (lists lists))
    (cond ((null? rests) #t)
          ((pair? (car rests)) (next (cdr rests) (cdr lists)))
          (else (%ending (car rests) (car lists) #f)))))

; Folds over rows of the lists' items, until the shortest ends.
(define (%fold-rows combine result lists)
  (let next ((result result) (rests lists))
    (if (and (pair? rests) (%all-pairs? rests lists))
        (next (combine (map car rests) result) (map cdr rests))
        result)))

; The first true value of the test on a row and its index.
(define (%search-rows test lists)
  (let next ((rests lists) (index 0))
    (and (%all-pairs? rests lists) (or (test (map car rests) index) (next (map cdr rests) (+ index 1))))))

;; (zip list ...)
;; Lists of the first items, of the second items, and so on.
;; > (zip '(1 2) '(a b))  => ((1 a) (2 b))
(define (zip . lists)
  (reverse (%fold-rows cons '() lists)))

;; (fold|foldl function start list ...)
;; Combines the items from the left: the function takes an item and the result so far.
;; > (fold cons '() '(1 2 3))  => (3 2 1)
(define (fold function start items . more)
  (if (null? more)
      (let next ((result start) (items (%list items)))
        (if (null? items) result (next (function (car items) result) (cdr items))))
      (%fold-rows (lambda (row result) (apply function (append row (list result)))) start (cons items more))))

;; (fold-right|foldr function start list ...)
;; Combines the items from the right.
;; > (fold-right cons '() '(1 2 3))  => (1 2 3)
(define (fold-right function start items . more)
  (if (null? more)
      (fold function start (reverse items))
      (apply fold function start (let ((rows (reverse (apply zip items more))))
                                   (map (lambda (at) (map (lambda (row) (list-ref row at)) rows))
                                        (iota (+ 1 (length more))))))))

;; (fold-left function start list ...)
;; Like `fold`, but the function takes the result so far first.
;; > (fold-left - 10 '(1 2))  => 7
(define (fold-left function start items . more)
  (if (null? more)
      (fold (lambda (item result) (function result item)) start items)
      (%fold-rows (lambda (row result) (apply function result row)) start (cons items more))))

;; (reduce function default list)
;; Like `fold`, starting from the first item. For an empty list it returns the default.
;; > (reduce max 0 '(3 9 2))  => 9
(define (reduce function default items)
  (if (null? (%list items)) default (fold function (car items) (cdr items))))

;; (reduce-right function default list)
;; Like `fold-right`, starting from the last item.
;; > (reduce-right append '() '((1) (2)))  => (1 2)
(define (reduce-right function default items)
  (reduce function default (reverse items)))

;; (map|map-in-order function list ...)
;; The function's values for the items, which it is given from left to right.
;; > (map + '(1 2) '(10 20 30))  => (11 22)
(define (map function items (others (%nothing)) . more)
  (cond ((%missing? others)
         (let next ((rest items) (results '()))
           (if (pair? rest)
               (next (cdr rest) (cons (function (car rest)) results))
               (%ending rest items (%reversed results)))))
        ((null? more)
         (let next ((rest items) (other-rest others) (results '()))
           (cond ((not (pair? rest)) (%ending rest items (%reversed results)))
                 ((not (pair? other-rest)) (%ending other-rest others (%reversed results)))
                 (else (next (cdr rest) (cdr other-rest) (cons (function (car rest) (car other-rest)) results))))))
        (else (%reversed (%fold-rows (lambda (row results) (cons (%apply function row) results))
                                     '() (cons* items others more))))))

; For a list that is known to be proper.
(define (%reversed items)
  (let next ((rest items) (reversed '()))
    (if (null? rest) reversed (next (cdr rest) (cons (car rest) reversed)))))

;; (for-each function list ...)
;; Calls the function on the items in turn.
;; > (for-each (lambda (d a) (forward d) (left a)) '(1 2) '(90 90)) (position)  => (1.0 2.0)
(define (for-each function items (others (%nothing)) . more)
  (cond ((%missing? others)
         (let next ((rest items))
           (cond ((pair? rest) (function (car rest)) (next (cdr rest)))
                 (else (%ending rest items (begin))))))
        ((null? more)
         (let next ((rest items) (other-rest others))
           (cond ((not (pair? rest)) (%ending rest items (begin)))
                 ((not (pair? other-rest)) (%ending other-rest others (begin)))
                 (else (function (car rest) (car other-rest)) (next (cdr rest) (cdr other-rest))))))
        (else (%fold-rows (lambda (row nothing) (%apply function row) nothing) (begin) (cons* items others more)))))

;; (append-map function list ...)
;; The lists that the function returns, joined.
;; > (append-map (lambda (x) (list x x)) '(1 2))  => (1 1 2 2)
(define (append-map function items . more)
  (concatenate (if (null? more) (map function items) (apply map function items more))))

;; (filter-map function list ...)
;; The function's values that are not `#f`.
;; > (filter-map (lambda (x) (and (odd? x) (* x x))) '(1 2 3))  => (1 9)
(define (filter-map function items . more)
  (filter values (if (null? more) (map function items) (apply map function items more))))

;; (concatenate lists)
;; The lists joined into one.
;; > (concatenate '((1) (2 3)))  => (1 2 3)
(define (concatenate lists)
  (apply append lists))

;; (flatten tree)
;; The leaves of nested lists, in order.
;; > (flatten '(1 (2 (3))))  => (1 2 3)
(define (flatten tree)
  (%reversed (let gather ((tree tree) (leaves '()))
               (if (list? tree) (fold gather leaves tree) (cons tree leaves)))))

;; (filter test list)
;; The items that pass the test.
;; > (filter odd? '(1 2 3))  => (1 3)
(define (filter test items)
  (reverse (fold (lambda (item kept) (if (test item) (cons item kept) kept)) '() items)))

;; (remove test list)
;; The items that fail the test.
;; > (remove odd? '(1 2 3))  => (2)
(define (remove test items)
  (filter (lambda (item) (not (test item))) items))

;; (partition test list)
;; Two values: the items that pass, and those that fail.
;; > (call-with-values (lambda () (partition odd? '(1 2 3))) list)  => ((1 3) (2))
(define (partition test items)
  (let next ((items (%list items)) (passed '()) (failed '()))
    (cond ((null? items) (values (reverse passed) (reverse failed)))
          ((test (car items)) (next (cdr items) (cons (car items) passed) failed))
          (else (next (cdr items) passed (cons (car items) failed))))))

;; (delete item list [same?])
;; The list without the items that equal this one.
;; > (delete 2 '(1 2 3 2))  => (1 3)
(define (delete item items (same? equal?))
  (remove (lambda (other) (same? item other)) items))

;; (delete-duplicates list [same?])
;; The list with only the first of equal items.
;; > (delete-duplicates '(a b a))  => (a b)
(define (delete-duplicates items (same? equal?))
  (reverse (fold (lambda (item kept) (if (find-tail (lambda (other) (same? other item)) kept) kept (cons item kept)))
                 '() items)))

;; (find-tail test list)
;; The list from the first item that passes, or `#f`.
;; > (find-tail even? '(1 2 3))  => (2 3)
(define (find-tail test items)
  (let next ((rest items))
    (cond ((not (pair? rest)) (%ending rest items #f))
          ((test (car rest)) rest)
          (else (next (cdr rest))))))

;; (find test list)
;; The first item that passes, or `#f`.
;; > (find even? '(1 2 3))  => 2
(define (find test items)
  (cond ((find-tail test items) => car) (else #f)))

;; (member item list [same?])
;; The list from the first item that equals this one, or `#f`.
;; > (member "b" '("a" "b"))  => ("b")
(define (member item items (same? #f))
  (if same? (find-tail (lambda (other) (same? item other)) items) (%member item items)))

;; (assoc key pairs [same?])
;; The first pair whose `car` equals the key, or `#f`.
;; > (assoc "F" '(("F" . "FF")))  => ("F" . "FF")
(define (assoc key pairs (same? #f))
  (if same? (find (lambda (pair) (same? key (car pair))) pairs) (%assoc key pairs)))

;; (alist-cons key value pairs)
;; The pairs with one more in front.
;; > (alist-cons 'a 1 '())  => ((a . 1))
(define (alist-cons key value pairs)
  (cons (cons key value) pairs))

;; (alist-copy pairs)
;; A new list of new pairs.
;; > (alist-copy '((a . 1)))  => ((a . 1))
(define (alist-copy pairs)
  (map (lambda (pair) (cons (car pair) (cdr pair))) pairs))

;; (alist-delete key pairs [same?])
;; The pairs without those for the key.
;; > (alist-delete 'a '((a . 1) (b . 2)))  => ((b . 2))
(define (alist-delete key pairs (same? equal?))
  (remove (lambda (pair) (same? key (car pair))) pairs))

;; (any|ormap test list ...)
;; The first true value of the test, or `#f`.
;; > (any even? '(1 2))  => #t
(define (any test items . more)
  (if (null? more)
      (let next ((rest items))
        (if (pair? rest) (or (test (car rest)) (next (cdr rest))) (%ending rest items #f)))
      (%search-rows (lambda (row index) (%apply test row)) (cons items more))))

;; (every|andmap test list ...)
;; The test's last value, if every one is true.
;; > (every < '(1 2) '(3 4))  => #t
(define (every test items . more)
  (if (null? more)
      (let next ((rest items) (last #t))
        (and last (if (pair? rest) (next (cdr rest) (test (car rest))) (%ending rest items last))))
      (let ((last #t))
        (%search-rows (lambda (row index) (set! last (%apply test row)) (not last)) (cons items more))
        last)))

;; (count test list ...)
;; How many items pass.
;; > (count even? '(1 2 4))  => 2
(define (count test items . more)
  (if (null? more)
      (fold (lambda (item passed) (if (test item) (+ passed 1) passed)) 0 items)
      (count values (apply map test items more))))

;; (list-index test list ...)
;; The index of the first item that passes, or `#f`.
;; > (list-index even? '(1 2))  => 1
(define (list-index test items . more)
  (if (null? more)
      (let next ((rest items) (index 0))
        (cond ((not (pair? rest)) (%ending rest items #f))
              ((test (car rest)) index)
              (else (next (cdr rest) (+ index 1)))))
      (%search-rows (lambda (row index) (and (%apply test row) index)) (cons items more))))

;; (take|list-head list count)
;; The first items.
;; > (take '(a b c) 2)  => (a b)
(define (take items count)
  (list-tail items count)
  (let next ((items items) (count count) (taken '()))
    (if (zero? count) (reverse taken) (next (cdr items) (- count 1) (cons (car items) taken)))))

;; (take-right list count)
;; The last items.
;; > (take-right '(a b c) 2)  => (b c)
(define (take-right items count)
  (let next ((ahead (list-tail items count)) (rest items))
    (if (pair? ahead) (next (cdr ahead) (cdr rest)) rest)))

;; (drop-right list count)
;; The list without its last items.
;; > (drop-right '(a b c) 2)  => (a)
(define (drop-right items count)
  (reverse (list-tail (reverse items) count)))

;; (split-at list count)
;; Two values: the first items, and the rest.
;; > (call-with-values (lambda () (split-at '(a b c) 1)) list)  => ((a) (b c))
(define (split-at items count)
  (values (take items count) (list-tail items count)))

;; (drop-while test list)
;; The list from the first item that fails.
;; > (drop-while odd? '(1 2 3))  => (2 3)
(define (drop-while test items)
  (or (find-tail (lambda (item) (not (test item))) items) '()))

;; (take-while test list)
;; The items before the first that fails.
;; > (take-while odd? '(1 2 3))  => (1)
(define (take-while test items)
  (let next ((rest items) (taken '()))
    (cond ((not (pair? rest)) (%ending rest items (%reversed taken)))
          ((test (car rest)) (next (cdr rest) (cons (car rest) taken)))
          (else (%reversed taken)))))

;; (span test list)
;; Two values: `take-while` and `drop-while`.
;; > (call-with-values (lambda () (span odd? '(1 2 3))) list)  => ((1) (2 3))
(define (span test items)
  (split-at items (length (take-while test items))))

;; (break test list)
;; Two values: the items before the first that passes, and the rest.
;; > (call-with-values (lambda () (break even? '(1 2 3))) list)  => ((1) (2 3))
(define (break test items)
  (span (lambda (item) (not (test item))) items))

;; (last list)
;; The last item.
;; > (last '(a b))  => b
(define (last items)
  (car (last-pair items)))

;; (second list)
;; The second item.
;; > (second '(a b c d e))  => b
(define (second items) (cadr items))

;; (third list)
;; The third item.
;; > (third '(a b c d e))  => c
(define (third items) (caddr items))

;; (fourth list)
;; The fourth item.
;; > (fourth '(a b c d e))  => d
(define (fourth items) (cadddr items))

;; (fifth list)
;; The fifth item.
;; > (fifth '(a b c d e))  => e
(define (fifth items) (cadddr (cdr items)))

;; (list-tabulate count function)
;; The function's values for 0, 1, and so on.
;; > (list-tabulate 3 square)  => (0 1 4)
(define (list-tabulate count function)
  (let ((count (%affordable-length count)))
    (let next ((index 0) (results '()))
      (if (= index count) (%reversed results) (next (+ index 1) (cons (function index) results))))))

;; (iota count [start] [step])
;; A list of that many numbers. By default they start at 0 and rise by 1.
;; > (iota 3 10 5)  => (10 15 20)
(define (iota count (start 0) (step 1))
  (let next ((index (- (%affordable-length count) 1)) (numbers '()))
    (if (< index 0) numbers (next (- index 1) (cons (+ start (* index step)) numbers)))))

;; (unfold done? item next seed [tail])
;; The items made from each seed in turn, until one is done.
;; > (unfold (lambda (n) (> n 3)) square add1 1)  => (1 4 9)
(define (unfold done? item next seed (tail (lambda (seed) '())))
  (let again ((seed seed) (items '()))
    (if (done? seed)
        (append-reverse items (tail seed))
        (let ((made (item seed)))
          (again (next seed) (cons made items))))))

;; (unfold-right done? item next seed [tail])
;; The same items in the opposite order.
;; > (unfold-right (lambda (n) (> n 3)) square add1 1)  => (9 4 1)
(define (unfold-right done? item next seed (tail '()))
  (append-reverse (unfold done? item next seed) tail))

;; (list= same? a b)
;; Whether the lists have the same items.
;; > (list= = '(1 2) '(1.0 2.0))  => #t
(define (list= same? a b)
  (and (= (length a) (length b)) (every same? a b) #t))

;; (lset-adjoin same? list item ...)
;; The list as a set, with the items added.
;; > (lset-adjoin eq? '(a b) 'a 'c)  => (c a b)
(define (lset-adjoin same? set . items)
  (fold (lambda (item set) (if (member item set same?) set (cons item set))) set items))

;; (lset-union same? list ...)
;; The items that are in any of the lists.
;; > (lset-union eq? '(a b) '(b c))  => (c a b)
(define (lset-union same? . sets)
  (reduce (lambda (set union) (apply lset-adjoin same? union set)) '() sets))

;; (lset-intersection same? list more ...)
;; The items of the first list that are in all the others.
;; > (lset-intersection eq? '(a b) '(b c))  => (b)
(define (lset-intersection same? set . others)
  (filter (lambda (item) (every (lambda (other) (member item other same?)) others)) set))

;; (lset-difference same? list more ...)
;; The items of the first list that are in none of the others.
;; > (lset-difference eq? '(a b) '(b c))  => (a)
(define (lset-difference same? set . others)
  (remove (lambda (item) (any (lambda (other) (member item other same?)) others)) set))
