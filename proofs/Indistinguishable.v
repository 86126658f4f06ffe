(** A program sees an atom only through its primitive tests, and a valuation only through its comparisons. *)
From CfGkat Require Export GuardedLanguage.

Fixpoint literals (b : Test) : list Test :=
  match b with Not b => literals b | And b c | Or b c => literals b ++ literals c | _ => [b] end.

Definition questions := collect (fun e => match e with Assert b | If b _ _ | While b _ => literals b | _ => [] end).

(** Assignment works, as far as the tests [qs] can tell. *)
Definition lawful X (qs : list Test) := forall i x v y u, In (Equals y u) qs ->
  Z.eqb (value X (assign X i x v) y) u = Z.eqb (if Nat.eqb y x then v else value X i y) u.

Section Alike.
  Context {X Y : Alphabet} (qs : list Test).

  Definition alikeAtoms a a' := forall t, In (Primitive t) qs -> holds X a t = holds Y a' t.

  Definition alikeValuations i i' := forall x v, In (Equals x v) qs -> Z.eqb (value X i x) v = Z.eqb (value Y i' x) v.

  Fixpoint alikeWords (w : GuardedWord X) (w' : GuardedWord Y) :=
    alikeAtoms (first w) (first w') /\
    match w, w' with
    | last _, last _ => True
    | prefix _ p w, prefix _ p' w' => p = p' /\ alikeWords w w'
    | _, _ => False
    end.

  Inductive alikeContinuations : Continuation X -> Continuation Y -> Prop :=
  | alike_acc i i' : alikeValuations i i' -> alikeContinuations (acc i) (acc i')
  | alike_brk i i' : alikeValuations i i' -> alikeContinuations (brk i) (brk i')
  | alike_ret : alikeContinuations ret ret
  | alike_jmp l i i' : alikeValuations i i' -> alikeContinuations (jmp l i) (jmp l i').

  Definition simulated (G : IndexedFamily X) (H : IndexedFamily Y) := forall i w c, G i w c ->
    forall i' w', alikeValuations i i' -> alikeWords w w' -> exists c', alikeContinuations c c' /\ H i' w' c'.

  Lemma alike_first w w' : alikeWords w w' -> alikeAtoms (first w) (first w').
  Proof. now destruct w; intros []. Qed.

  Lemma alike_coalesce u v w : coalesce u v w -> forall w', alikeWords w w' ->
    exists u' v', alikeWords u u' /\ alikeWords v v' /\ coalesce u' v' w'.
  Proof.
    induction 1 as [|a p u v w _ IH].
    - intros w' words. exists (last (first w')), w'. simpl. auto using alike_first, coalesce_last.
    - intros [|a' ? w'] [? rest]; [easy|]. destruct rest as [<- (u' & v' & ? & ? & ?)%IH].
      exists (prefix a' p u'), v'. simpl. auto using coalesce_prefix.
  Qed.

  Lemma alike_test b i i' a a' : incl (literals b) qs -> alikeValuations i i' -> alikeAtoms a a' ->
    booleanSemantics b i a = booleanSemantics b i' a'.
  Proof.
    intros asked valuations atoms. induction b; simpl in *; auto using in_eq; try apply incl_app_inv in asked as [];
      f_equal; auto.
  Qed.

  Lemma simulated_empty H : simulated empty H.
  Proof. easy. Qed.

  Lemma simulated_union G H G' H' : simulated G G' -> simulated H H' -> simulated (union G H) (union G' H').
  Proof.
    intros g h i w c [trace|trace] i' w' ? ?; [destruct (g _ _ _ trace i' w') | destruct (h _ _ _ trace i' w')];
      unfold union; intuition eauto.
  Qed.

  Lemma simulated_immediately k k' : (forall i i', alikeValuations i i' -> alikeContinuations (k i) (k' i')) ->
    simulated (immediately k) (immediately k').
  Proof. intros alike i ? ? (a & -> & ->) i' [a'|] ? []; [|easy]. unfold immediately. eauto 6. Qed.

  Lemma simulated_floored G G' : simulated G G' -> simulated (floored G) (floored G').
  Proof.
    intros g i w ? (c & trace & ->) i' w' ? ?. destruct (g _ _ _ trace i' w') as (c' & alike & ?); try easy.
    exists (floor c'). split; [destruct alike; now constructor | now exists c'].
  Qed.

  Lemma simulated_either b G H G' H' : incl (literals b) qs -> simulated G G' -> simulated H H' ->
    simulated (either b G H) (either b G' H').
  Proof.
    intros asked g h i w c trace i' w' ? ?. unfold either in *.
    rewrite <- (alike_test b i i' (first w) (first w')) by auto using alike_first. destruct booleanSemantics; eauto.
  Qed.

  Lemma simulated_sequencing G H G' H' :
    simulated G G' -> simulated H H' -> simulated (sequencing G H) (sequencing G' H').
  Proof.
    intros g h i w c [(u & j & v & before & after & joined) | [trace other]] i' w' ? words.
    - destruct (alike_coalesce _ _ _ joined _ words) as (u' & v' & ? & ? & ?).
      destruct (g _ _ _ before i' u') as (? & middle & ?); try easy. inversion middle as [? j'| | |]; subst.
      destruct (h _ _ _ after j' v') as (c' & ? & ?); try easy. exists c'. split; [easy | left; eauto 6].
    - destruct (g _ _ _ trace i' w') as (c' & alike & ?); try easy. exists c'. split; [easy | right].
      destruct alike as [j| | |]; [now destruct (other j) | easy ..].
  Qed.

  Lemma simulated_loop b G G' : incl (literals b) qs -> simulated G G' ->
    simulated (leastFamily (turn b G)) (leastFamily (turn b G')).
  Proof.
    intros asked g i w c least. apply least. clear i w c least. intros i w c trace i' w' ? ?.
    enough (exists c', alikeContinuations c c' /\ turn b G' (leastFamily (turn b G')) i' w' c')
      as (c' & ? & ?%turn_closed) by eauto.
    refine (simulated_either b _ _ _ _ asked _ _ i w c trace i' w' _ _); try easy.
    - apply simulated_floored, simulated_sequencing; [easy | now intros ? ? ? ?].
    - apply simulated_immediately, alike_acc.
  Qed.

  Lemma simulated_flatten G G' : (forall k, simulated (G k) (G' k)) -> forall k i w, flatten G k i w ->
    forall i' w', alikeValuations i i' -> alikeWords w w' -> flatten G' k i' w'.
  Proof.
    intros g. induction 1 as [k i w j trace | k i w trace | k i u l j v w trace _ IH joined]; intros i' w' ? words;
      [| |destruct (alike_coalesce _ _ _ joined _ words) as (u' & v' & words' & ? & ?)];
      (edestruct (g _ _ _ _ trace i') as (c' & alike & ?); [eassumption ..|]);
      inversion alike; subst; eauto using flatten_acc, flatten_ret, flatten_jmp.
  Qed.

  Hypotheses (lawfulX : lawful X qs) (lawfulY : lawful Y qs).

  Lemma simulated_start e : incl (questions e) qs -> simulated (fromStart e) (fromStart e).
  Proof.
    unfold questions. induction e; simpl; intros asked; repeat apply incl_app_inv in asked as [? asked];
      try apply simulated_loop;
      auto using simulated_either, simulated_empty, simulated_sequencing, simulated_immediately, alikeContinuations.
    - intros i ? ? (a & b & -> & ->) i' [|a' ? [b'|]] ? words; simpl in words; try tauto.
      destruct words as (_ & <- & _). exists (acc i'). split; [now constructor | eauto].
    - apply simulated_immediately. intros i i' alike. constructor. intros y u ?.
      rewrite lawfulX, lawfulY by easy. destruct Nat.eqb; auto.
  Qed.

  Lemma simulated_label l e : incl (questions e) qs -> simulated (fromLabel l e) (fromLabel l e).
  Proof.
    induction e as [| | | | |b e| | | |m]; intros asked; pose proof (simulated_start _ asked); cbn [fromLabel];
      unfold questions in *; simpl in asked; repeat apply incl_app_inv in asked as [? asked]; try destruct Nat.eqb;
      auto using simulated_empty, simulated_union, simulated_sequencing, simulated_floored, simulated_start,
        simulated_immediately, alike_acc.
  Qed.

  Lemma alike_traces e i i' w w' : incl (questions e) qs -> alikeValuations i i' -> alikeWords w w' ->
    traces e i w -> traces e i' w'.
  Proof.
    intros asked ? ? trace. apply (simulated_flatten (continuationSemantics e)) with i w; try easy.
    intros [l|]; [now apply simulated_label | now apply simulated_start].
  Qed.
End Alike.

Lemma alikeWords_symmetric {X Y} qs (w : GuardedWord X) :
  forall w' : GuardedWord Y, alikeWords qs w w' -> alikeWords qs w' w.
Proof. induction w; intros [] [atoms ?]; (split; [intros t ?; symmetry; now apply atoms|]); intuition. Qed.

Lemma indistinguishable {X Y} qs e (i : Valuation X) (i' : Valuation Y) w w' : lawful X qs -> lawful Y qs ->
  incl (questions e) qs -> alikeValuations qs i i' -> alikeWords qs w w' -> (traces e i w <-> traces e i' w').
Proof.
  intros ? ? ? valuations ?. split; apply (alike_traces qs); auto using alikeWords_symmetric.
  intros x v ?. symmetry. auto.
Qed.

Lemma unbounded_lawful qs : lawful unbounded qs.
Proof. easy. Qed.

(** All values that a program does not compare an indicator with behave alike, so one of them can stand for all. *)
Theorem fresh_values_alike e (i j : Valuation unbounded) w :
  (forall x, i x = j x \/ (~ In (Equals x (i x)) (questions e) /\ ~ In (Equals x (j x)) (questions e))) ->
  (traces e i w <-> traces e j w).
Proof.
  intros fresh. apply (indistinguishable (questions e)); try easy.
  - intros x v asked. simpl. destruct (fresh x) as [-> | []]; [easy|].
    destruct (Z.eqb_spec (i x) v), (Z.eqb_spec (j x) v); congruence.
  - now induction w.
Qed.
