;;; The benchmark's tree with a hand-written turtle: sbcl --script tree.lisp DEPTH FILE
;;; It collects the segments, fits them to 1000 pixels, and writes one SVG path to two decimals.

(declaim (optimize (speed 3) (safety 0)) (sb-ext:muffle-conditions sb-ext:compiler-note))

(defparameter *depth* (parse-integer (second sb-ext:*posix-argv*)))
(declaim (type (simple-array double-float (*)) *ends*) (type fixnum *count*))
(sb-ext:defglobal *ends* (make-array (* 4 (expt 2 *depth*)) :element-type 'double-float))
(sb-ext:defglobal *count* 0)

(defun tree (depth x y heading scale)
  (declare (type fixnum depth) (type double-float x y heading scale))
  (when (> depth 0)
    (let ((to-x (+ x (* scale (cos heading))))
          (to-y (+ y (* scale (sin heading)))))
      (setf (aref *ends* *count*) x (aref *ends* (+ *count* 1)) y
            (aref *ends* (+ *count* 2)) to-x (aref *ends* (+ *count* 3)) to-y)
      (incf *count* 4)
      (tree (1- depth) to-x to-y (+ heading (* 25 (/ pi 180))) (* scale 0.7d0))
      (tree (1- depth) to-x to-y (- heading (* 35 (/ pi 180))) (* scale 0.7d0)))))

(defun extent (axis)
  (declare (type fixnum axis))
  (loop for at of-type fixnum from axis below *count* by 2
        minimize (aref *ends* at) into low of-type double-float
        maximize (aref *ends* at) into high of-type double-float
        finally (return (values low high))))

(defun write-svg (out)
  (multiple-value-bind (left right) (extent 0)
    (multiple-value-bind (bottom top) (extent 1)
      (declare (type double-float left right bottom top))
      (let ((scale (/ 100000 (max (- right left) (- top bottom)))))
        (flet ((put (before distance)
                 (multiple-value-bind (whole hundredths) (floor (round (the (double-float 0d0 1d6) (* distance scale))) 100)
                   (format out "~c~d.~2,'0d" before whole hundredths))))
          (write-string "<svg xmlns='http://www.w3.org/2000/svg' width='1000' height='1000'><path fill='none' stroke='black' d='" out)
          (loop for at of-type fixnum below *count* by 2
                do (put (if (zerop (mod at 4)) #\M #\L) (- (aref *ends* at) left))
                   (put #\Space (- top (aref *ends* (1+ at)))))
          (write-line "'/></svg>" out))))))

(tree *depth* 0d0 0d0 0d0 1d0)
(with-open-file (out (third sb-ext:*posix-argv*) :direction :output :if-exists :supersede :external-format :latin-1)
  (write-svg out))
