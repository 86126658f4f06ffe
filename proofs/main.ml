(* Runs the extracted checker. Each line of input holds two expressions in prefix form, with spaces between the words.
   Each line of output is "equivalent", "different" or "invalid". *)
open Checker

let words = Queue.create ()
let word () = Queue.pop words

let names = Hashtbl.create 16

let name () =
  let rec nat n = if n = 0 then O else S (nat (n - 1)) in
  let text = word () in
  if not (Hashtbl.mem names text) then Hashtbl.add names text (nat (Hashtbl.length names));
  Hashtbl.find names text

let integer () =
  (* The bits are read as unsigned, which also gives the magnitude of the least integer. *)
  let rec positive n =
    if n = 1L then XH
    else
      let high = positive (Int64.shift_right_logical n 1) in
      if Int64.logand n 1L = 1L then XI high else XO high
  in
  let n = Int64.of_string (word ()) in
  if n = 0L then Z0 else if n > 0L then Zpos (positive n) else Zneg (positive (Int64.neg n))

(* OCaml leaves the order of arguments open, so each operand but the last is bound first. *)
let rec test () =
  match word () with
  | "false" -> Falsity
  | "true" -> Truth
  | "primitive" -> Primitive (name ())
  | "equals" -> let x = name () in Equals (x, integer ())
  | "not" -> Not (test ())
  | "and" -> let b = test () in And (b, test ())
  | "or" -> let b = test () in Or (b, test ())
  | other -> failwith ("not a test: " ^ other)

let rec expression () =
  match word () with
  | "assert" -> Assert (test ())
  | "action" -> Action (name ())
  | "assign" -> let x = name () in Assign (x, integer ())
  | "sequence" -> let e = expression () in Sequence (e, expression ())
  | "if" -> let b = test () in let e = expression () in If (b, e, expression ())
  | "while" -> let b = test () in While (b, expression ())
  | "break" -> Break
  | "return" -> Return
  | "goto" -> Goto (name ())
  | "label" -> Label (name ())
  | other -> failwith ("not an expression: " ^ other)

let verdict line =
  Hashtbl.reset names;
  List.iter (fun text -> Queue.push text words) (String.split_on_char ' ' line);
  let e = expression () in
  let f = expression () in
  if not (Queue.is_empty words) then failwith ("more than two expressions: " ^ word ());
  if not (checkValidity e && checkValidity f) then "invalid"
  else if decideTraceEquivalence e f then "equivalent"
  else "different"

let () = try while true do print_endline (verdict (read_line ())) done with End_of_file -> ()
