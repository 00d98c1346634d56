(** The paper's logic as a proof system: its programs, its assertions and its rules. Completeness.v
    says which judgements it derives. Here a trace is no arbitrary set of words, but finitely many
    regular expressions with guards. *)

From Hoarex Require Export Commands Loops Regular.

(** [u1 if g1 | ... | un if gn] *)
Definition guarded := list (formula * regex).

Definition words_of (U : guarded) : trace :=
  fun s w => exists option, In option U /\ fst option s /\ language (snd option) w.

Definition plain (u : regex) : guarded := [(fun _ => True, u)].

Definition concatenate (U V : guarded) : guarded :=
  map (fun '((g, u), (h, v)) => (fun s => g s /\ h s, Cat u v)) (list_prod U V).

(** [{ P | U }] *)
Record annotation := { condition : formula; options : guarded }.
Notation "[{ P | U }]" := (Build_annotation P U) (P at level 99, U at level 99).
Coercion meaning (P : annotation) : assertion := <{ condition P | words_of (options P) }>.

Definition given (P : annotation) (F : formula) :=
  [{ (fun s => condition P s /\ F s) | options P }].

(** As in the paper, the guards of [W] speak of the state before the statement. *)
Inductive program :=
| Specification (xs : list var) (G : formula) (R : state -> state -> Prop) (W : guarded)
| Composition (p q : program)
| IfThenElse (t : test) (p q : program)
| WhileDo (t : test) (p : program).

Fixpoint command_of (p : program) : command :=
  match p with
  | Specification xs G R W =>
      Statement {| listed := xs; guard := G; relation := R; words s _ := words_of W s |}
  | Composition p q => Sequence (command_of p) (command_of q)
  | IfThenElse t p q => Branch t (command_of p) (command_of q)
  | WhileDo t p => Loop t (command_of p)
  end.
Coercion command_of : program >-> command.

(** The paper's Spec has the premise [P && R ==> Q' and U W ⊑ V']. The mended one may also assume
    that [W] has a word. *)
Inductive version := Paper | Mended.

(** The rules, read as docs/rules.md reads them. For a test that has no [*] and cannot abort, [may]
    is the test or its negation, and [def] is true. *)
Inductive derivable (v : version) : annotation -> program -> annotation -> Prop :=
| by_Spec P xs (G : formula) (R : state -> state -> Prop) W Q :
    (forall s, condition P s -> G s) ->
    (forall s t, same_outside xs s t -> condition P s -> R s t ->
       (v = Mended -> exists w, words_of W s w) ->
       condition Q t /\ forall u w, past P s u -> words_of W s w -> past Q t (u ++ w)) ->
    derivable v P (Specification xs G R W) Q
| by_Emit P U a :
    derivable v [{ P | U }] (Specification [] (fun _ => True) (fun _ _ => True) (plain (Event a)))
      [{ P | concatenate U (plain (Event a)) }]
| by_Conseq (P1 P2 : annotation) p (Q2 Q1 : annotation) :
    entails P1 P2 -> derivable v P2 p Q2 -> entails Q2 Q1 -> derivable v P1 p Q1
| by_Seq P p Q q R : derivable v P p Q -> derivable v Q q R -> derivable v P (Composition p q) R
| by_If P t p q Q :
    derivable v (given P (may t true)) p Q -> derivable v (given P (may t false)) q Q ->
    (forall s, condition P s -> def t s) ->
    derivable v P (IfThenElse t p q) Q
| by_While I t p :
    derivable v (given I (may t true)) p I -> (forall s, condition I s -> def t s) ->
    derivable v I (WhileDo t p) (given I (may t false))
| by_Frame P U (p : program) Q V W :
    derivable v [{ P | U }] p [{ Q | V }] ->
    (forall s t, same_outside (changes p) s t -> P s -> Q t ->
       forall w, words_of W s w <-> words_of W t w) ->
    derivable v [{ P | concatenate W U }] p [{ Q | concatenate W V }]
| by_WhileStar (I : formula) t p u :
    derivable v [{ (fun s => I s /\ may t true s) | plain Epsilon }] p [{ I | plain u }] ->
    (forall s, I s -> def t s) ->
    derivable v [{ I | plain Epsilon }] (WhileDo t p)
      [{ (fun s => I s /\ may t false s) | plain (Star u) }].

Lemma words_of_plain u s w : words_of (plain u) s w <-> language u w.
Proof.
  split; [now intros (? & [<- | []] & _ & Word)|]. exists (fun _ => True, u). simpl. auto.
Qed.

Lemma words_of_concatenate U V s w :
  words_of (concatenate U V) s w <-> cat (words_of U) (words_of V) s w.
Proof.
  split.
  - intros (? & ([[g u] [h v]] & <- & [InU InV]%in_prod_iff)%in_map_iff & [G H] & Word).
    destruct Word as (w1 & w2 & -> & ? & ?). exists w1, w2.
    repeat split; [now exists (g, u) | now exists (h, v)].
  - intros (w1 & w2 & -> & ([g u] & InU & ? & ?) & ([h v] & InV & ? & ?)).
    exists (fun s => g s /\ h s, Cat u v). split; [|split; [easy | now exists w1, w2]].
    apply in_map_iff. exists ((g, u), (h, v)). split; [reflexivity | now apply in_prod].
Qed.

(** An entailment between two ways to write one assertion. *)
Local Ltac respell :=
  intros ? ?; split; [assumption|]; intros ?; simpl;
  now rewrite ?words_of_concatenate, ?words_of_plain.

Theorem soundness v P p Q : derivable v P p Q -> valid Partial P p Q.
Proof.
  induction 1 as [P xs G R W Q Guard Effect| | | | |
    |P U p Q V W _ Premise Unchanged|I t p u _ Premise Def].
  - intros s Pre. apply wp_statement. split; [now apply Guard|]. intros w t (Same & Related & Word).
    destruct (Effect s t Same Pre Related) as [Post Words]; eauto.
  - apply Spec; simpl; [trivial|]. intros s t <-%same_outside_nil Pre _. split; [assumption|].
    intros u w ? ?. apply words_of_concatenate. now exists u, w.
  - now apply (Conseq _ P1 P2 p Q2 Q1).
  - now apply (Seq _ P p Q q R).
  - now apply If.
  - now apply (While I).
  - refine (Conseq _ _ _ _ _ _ _ (Frame _ _ _ _ (words_of W) Premise Unchanged) _); respell.
  - refine (Conseq _ _ _ _ _ _ _ (WhileStar I t p (language u) _ Def) _); [respell | | respell].
    refine (Conseq _ _ _ _ _ _ _ Premise _); respell.
Qed.
