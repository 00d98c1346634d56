(** The rules that are about any command, and when a partial judgement serves as a total one. *)

From Hoarex Require Export Weakest.

Theorem Conseq k P1 P2 c Q2 Q1 :
  entails P1 P2 -> valid k P2 c Q2 -> entails Q2 Q1 -> valid k P1 c Q1.
Proof.
  intros Before Premise After s Pre. destruct (Before s Pre) as [Pre2 Past].
  apply (wp_weaken (Premise s Pre2)). intros w t _ [Post Words]. destruct (After t Post). auto.
Qed.

Theorem Frame k P c Q W :
  valid k P c Q ->
  (forall s t, same_outside (changes c) s t -> holds P s -> holds Q t ->
     forall w, W s w <-> W t w) ->
  valid k <{ holds P | cat W (past P) }> c <{ holds Q | cat W (past Q) }>.
Proof.
  intros Premise Unchanged s Pre. apply (wp_weaken (Premise s Pre)). intros w t Run [Post Words].
  split; [assumption|]. intros ? (u & v & -> & U & V). exists u, (v ++ w). rewrite app_assoc.
  repeat split; [|auto]. apply (Unchanged s t); eauto using changes_are_all.
Qed.

Theorem Constancy k P c Q R :
  valid k P c Q -> ignores (changes c) R -> valid k (also P R) c (also Q R).
Proof.
  intros Premise Constant s [Pre Kept]. apply (wp_weaken (Premise s Pre)). intros w t Run Post.
  simpl. rewrite <- (Constant s t) by eauto using changes_are_all. tauto.
Qed.

Theorem Conj k k1 k2 P1 P2 U c Q1 Q2 V :
  valid k1 <{ P1 | U }> c <{ Q1 | V }> -> valid k2 <{ P2 | U }> c <{ Q2 | V }> ->
  (k = Total -> k1 = Total \/ k2 = Total) ->
  valid k <{ (fun s => P1 s /\ P2 s) | U }> c <{ (fun s => Q1 s /\ Q2 s) | V }>.
Proof.
  intros First Second Either s [Pre1 Pre2].
  destruct (First s Pre1) as [Ends1 Halts1], (Second s Pre2) as [Ends2 Halts2]. split; [|tauto].
  intros w e Run. specialize (Ends1 w e Run). specialize (Ends2 w e Run).
  destruct e; simpl in *; tauto.
Qed.

Theorem Disj k P1 P2 U c Q1 Q2 V :
  valid k <{ P1 | U }> c <{ Q1 | V }> -> valid k <{ P2 | U }> c <{ Q2 | V }> ->
  valid k <{ (fun s => P1 s \/ P2 s) | U }> c <{ (fun s => Q1 s \/ Q2 s) | V }>.
Proof.
  intros First Second s [Pre | Pre];
    [apply (wp_weaken (First s Pre)) | apply (wp_weaken (Second s Pre))]; simpl; tauto.
Qed.

Theorem total_serves_as_partial P c Q : valid Total P c Q -> valid Partial P c Q.
Proof. intros Premise s Pre. split; [apply (Premise s Pre) | discriminate]. Qed.

Fixpoint may_diverge (c : command) : Prop :=
  match c with
  | Statement _ => False
  | Call _ | Loop _ _ => True
  | Sequence c d | Branch _ c d | Block _ c d => may_diverge c \/ may_diverge d
  end.

Theorem partial_serves_as_total P c Q :
  ~ may_diverge c -> valid Partial P c Q -> valid Total P c Q.
Proof.
  intros Straight Premise s Pre. split; [apply (Premise s Pre) | intros _]. clear Premise Pre.
  revert s. induction c; simpl in Straight; intros s D; try tauto; invert D;
    try match goal with Inner : diverges _ (Sequence _ _) _ |- _ => invert Inner end;
    solve [eapply IHc1; eauto | eapply IHc2; eauto].
Qed.
