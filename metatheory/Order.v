(** The order in which variants and measures fall. No sequence of values descends for ever. *)

From Hoarex Require Export Notions.
Open Scope Z_scope.

Fixpoint descends (new old : list Z) : Prop :=
  match new, old with
  | e :: new, k :: old => k >= 0 /\ e < k \/ e = k /\ descends new old
  | _, _ => False
  end.

Definition below (new old : list Z) := length new = length old /\ descends new old.

Lemma below_well_founded : well_founded below.
Proof.
  intros values. remember (length values) as n eqn:Length. revert values Length.
  induction n as [|n Shorter]; intros [|k rest] Length; try discriminate.
  - constructor. intros [] [_ []].
  - injection Length as Length. revert rest Length.
    induction k as [k Smaller]
      using (well_founded_ind (Wf_nat.well_founded_ltof _ (fun k => Z.to_nat (k + 1)))).
    intros rest Length. induction (Shorter rest Length) as [rest _ Later]. constructor.
    intros [|e new] [Same Descends]; [easy|]. injection Same as Same.
    destruct Descends as [[? ?] | [-> ?]].
    + apply Smaller; [unfold Wf_nat.ltof|]; lia.
    + apply Later; [now split | lia].
Qed.
