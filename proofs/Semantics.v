(** All that a reader must trust: what a program is, which traces it has, and what the checker claims. *)
From Coq Require Export Bool List ZArith.
Export ListNotations.

(** Actions, primitive tests, indicators and labels are numbered, each kind apart from the others. *)
Definition Name := nat.

Inductive Test :=
| Falsity | Truth | Primitive (t : Name) | Equals (x : Name) (v : Z)
| Not (b : Test) | And (b c : Test) | Or (b c : Test).

Inductive Expression :=
| Assert (b : Test) | Action (p : Name) | Assign (x : Name) (v : Z)
| Sequence (e f : Expression) | If (b : Test) (e f : Expression) | While (b : Test) (e : Expression)
| Break | Return | Goto (l : Name) | Label (l : Name).

(** What [pick] finds in each statement of [e], at any depth. *)
Fixpoint collect {T} (pick : Expression -> list T) (e : Expression) : list T :=
  pick e ++ match e with
            | Sequence e f | If _ e f => collect pick e ++ collect pick f
            | While _ e => collect pick e
            | _ => []
            end.

Definition labels := collect (fun e => match e with Label l => [l] | _ => [] end).
Definition targets := collect (fun e => match e with Goto l => [l] | _ => [] end).

Fixpoint breaksOut (e : Expression) : bool :=
  match e with Break => true | Sequence e f | If _ e f => breaksOut e || breaksOut f | _ => false end.

Definition valid e := NoDup (labels e) /\ incl (targets e) (labels e) /\ breaksOut e = false.

(** At and I. The claim below is about [unbounded]; the checker works in a finite one. *)
Record Alphabet := {
  Atom : Type;
  Valuation : Type;
  holds : Atom -> Name -> bool;
  value : Valuation -> Name -> Z;
  assign : Valuation -> Name -> Z -> Valuation }.

Definition unbounded : Alphabet := {|
  Atom := Name -> bool;
  Valuation := Name -> Z;
  holds a t := a t;
  value i x := i x;
  assign i x v y := if Nat.eqb y x then v else i y |}.

Section Semantics.
  Context {X : Alphabet}.

  Fixpoint booleanSemantics (b : Test) (i : Valuation X) (a : Atom X) : bool :=
    match b with
    | Falsity => false
    | Truth => true
    | Primitive t => holds X a t
    | Equals x v => Z.eqb (value X i x) v
    | Not b => negb (booleanSemantics b i a)
    | And b c => booleanSemantics b i a && booleanSemantics c i a
    | Or b c => booleanSemantics b i a || booleanSemantics c i a
    end.

  Inductive GuardedWord := last (a : Atom X) | prefix (a : Atom X) (p : Name) (w : GuardedWord).

  Definition first w := match w with last a | prefix a _ _ => a end.

  (** [coalesce u v w]: u ends in the atom that v starts with, and w is the two joined at it. *)
  Inductive coalesce : GuardedWord -> GuardedWord -> GuardedWord -> Prop :=
  | coalesce_last v : coalesce (last (first v)) v v
  | coalesce_prefix a p u v w : coalesce u v w -> coalesce (prefix a p u) v (prefix a p w).

  Inductive Continuation := acc (i : Valuation X) | brk (i : Valuation X) | ret | jmp (l : Name) (i : Valuation X).

  Definition floor c := match c with brk i => acc i | _ => c end.

  (** [G i w c]: the trace w·c is in Gᵢ. *)
  Definition IndexedFamily := Valuation X -> GuardedWord -> Continuation -> Prop.

  Definition included (G H : IndexedFamily) := forall i w c, G i w c -> H i w c.
  Definition empty : IndexedFamily := fun _ _ _ => False.
  Definition union (G H : IndexedFamily) : IndexedFamily := fun i w c => G i w c \/ H i w c.
  Definition immediately k : IndexedFamily := fun i w c => exists a, w = last a /\ c = k i.
  Definition floored (G : IndexedFamily) : IndexedFamily := fun i w c => exists d, G i w d /\ c = floor d.

  Definition either b (G H : IndexedFamily) : IndexedFamily := fun i w c =>
    if booleanSemantics b i (first w) then G i w c else H i w c.

  Definition sequencing (G H : IndexedFamily) : IndexedFamily := fun i w c =>
    (exists u j v, G i u (acc j) /\ H j v c /\ coalesce u v w) \/ (G i w c /\ forall j, c <> acc j).

  Definition leastFamily (rules : IndexedFamily -> IndexedFamily) : IndexedFamily := fun i w c =>
    forall G, included (rules G) G -> G i w c.

  (** ⟦e⟧♯ *)
  Fixpoint fromStart (e : Expression) : IndexedFamily :=
    match e with
    | Assert b => either b (immediately acc) empty
    | Action p => fun i w c => exists a a', w = prefix a p (last a') /\ c = acc i
    | Assign x v => immediately (fun i => acc (assign X i x v))
    | Sequence e f => sequencing (fromStart e) (fromStart f)
    | If b e f => either b (fromStart e) (fromStart f)
    | While b e => leastFamily (fun G => either b (floored (sequencing (fromStart e) G)) (immediately acc))
    | Break => immediately brk
    | Return => immediately (fun _ => ret)
    | Goto l => immediately (jmp l)
    | Label _ => immediately acc
    end.

  (** ⟦e⟧ˡ *)
  Fixpoint fromLabel (l : Name) (e : Expression) : IndexedFamily :=
    match e with
    | Label m => if Nat.eqb m l then immediately acc else empty
    | Sequence e f => union (sequencing (fromLabel l e) (fromStart f)) (fromLabel l f)
    | If _ e f => union (fromLabel l e) (fromLabel l f)
    | While b e => floored (sequencing (fromLabel l e) (fromStart (While b e)))
    | _ => empty
    end.

  (** [None] is ♯. *)
  Definition LabeledFamily := option Name -> IndexedFamily.

  Definition continuationSemantics e : LabeledFamily := fun k =>
    match k with None => fromStart e | Some l => fromLabel l e end.

  (** G↓ *)
  Inductive flatten (G : LabeledFamily) : option Name -> Valuation X -> GuardedWord -> Prop :=
  | flatten_acc k i w j : G k i w (acc j) -> flatten G k i w
  | flatten_ret k i w : G k i w ret -> flatten G k i w
  | flatten_jmp k i u l j v w : G k i u (jmp l j) -> flatten G (Some l) j v -> coalesce u v w -> flatten G k i w.

  Definition traces e := flatten (continuationSemantics e) None.
End Semantics.

Definition traceEquivalent X e f := forall i w, @traces X e i w <-> @traces X f i w.

Definition decidesTraceEquivalence (checker : Expression -> Expression -> bool) :=
  forall e f, valid e -> valid f -> (checker e f = true <-> traceEquivalent unbounded e f).
