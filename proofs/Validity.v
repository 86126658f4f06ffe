(** Deciding the three rules of a valid program. *)
From CfGkat Require Import Finite Semantics.

Definition checkValidity e :=
  (if list_eq_dec Nat.eq_dec (nodup Nat.eq_dec (labels e)) (labels e) then true else false)
  && forallb (fun l => member Nat.eq_dec l (labels e)) (targets e)
  && negb (breaksOut e).

Theorem checkValidity_correct e : checkValidity e = true <-> valid e.
Proof.
  unfold checkValidity, valid, incl. rewrite !andb_true_iff, negb_true_iff, forallb_forall.
  setoid_rewrite member_In. destruct list_eq_dec as [once|twice].
  - pose proof (NoDup_nodup Nat.eq_dec (labels e)) as distinct. rewrite once in distinct. tauto.
  - split; [easy|]. now intros [?%(nodup_fixed_point Nat.eq_dec) _].
Qed.
